\ Prayonghom (2018), Examples 2.2.4 (--method two-phase) and 2.2.5 (--method big-m).
\ z = 5 at (3/11, 26/11).
Maximize
 z: x1 + 2 x2
Subject To
 r1: x1 - 2 x2 <= 4
 r2: x1 + 2 x2 <= 5
 r3: -4 x1 + 3 x2 <= 6
 r4: x1 + x2 >= 1
End
