\ Prayonghom (2018), Examples 2.2.3 and 2.2.6: the primal simplex method. z = 20 at (0, 4, 0).
\ The thesis's x4, x5 and x6 are the slacks of the rows.
Maximize
 z: x1 + 5 x2 - 7 x3
Subject To
 r1: x1 + x2 + x3 <= 4
 r2: 2 x1 - x2 + x3 <= 5
 r3: -5 x1 - 2 x2 + 4 x3 <= 10
End
