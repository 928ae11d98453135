Minimize
 cost: x + y
Subject To
 demand: x + 2 y >= 7
 capacity: 3 x + 3 y <= 10
End
