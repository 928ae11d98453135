Maximize
 obj: 2 x + y
Subject To
 r1: 2 x + 3 y <= 3
General
 x y
End
