\ Prayonghom (2018), Example 3.2.1: NRDP from the cosine basis (--start cosine). z = 16 at (7, 0, 1, 0).
\ Row r4 has -3 x1, as the thesis's tableaus do. Its statement of the problem has +3 x1.
Maximize
 z: 2 x1 + 0 x2 + 2 x3 - 5 x4
Subject To
 r1: x1 + x2 + x3 <= 8
 r2: -2 x1 + x2 - 3 x3 + 5 x4 <= -5
 r3: -x1 + 2 x2 + x3 <= -6
 r4: -3 x1 + x2 - 2 x3 + 5 x4 <= -4
End
