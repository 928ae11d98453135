Maximize
 gain: x + y
Subject To
 balance: 2 x - 3 y = 1
End
