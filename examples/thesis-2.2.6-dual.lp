\ Prayonghom (2018), Example 2.2.6: the dual of thesis-2.2.3.lp. z = 20 at (5, 0, 0).
Minimize
 z: 4 w1 + 5 w2 + 10 w3
Subject To
 r1: w1 + 2 w2 - 5 w3 >= 1
 r2: w1 - w2 - 2 w3 >= 5
 r3: w1 + w2 + 4 w3 >= -7
End
