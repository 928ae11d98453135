\ Prayonghom (2018), Example 2.2.7: a problem in standard form.
Maximize
 z: x1 + 5 x2 - 7 x3
Subject To
 r1: x1 + x2 + x3 = 4
 r2: 2 x1 - x2 + x3 = 5
 r3: -5 x1 - 2 x2 + 4 x3 = 10
End
