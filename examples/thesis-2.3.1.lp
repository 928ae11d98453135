\ Prayonghom (2018), Example 2.3.1: the dual simplex method. z = -13 at (4, 3, 0).
Maximize
 z: -x1 - 3 x2 - 2 x3
Subject To
 r1: x1 - 2 x2 + x3 <= -2
 r2: -3 x1 + 3 x2 - 2 x3 <= -3
End
