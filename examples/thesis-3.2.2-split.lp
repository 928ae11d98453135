\ Prayonghom (2018), Example 3.2.2 as the thesis solves it: each free variable is a difference of two.
Maximize
 z: -7 x1_plus + 9 x2_plus + 7 x1_minus - 9 x2_minus
Subject To
 r1: 6 x1_plus - 8 x2_plus - 6 x1_minus + 8 x2_minus <= 9
 r2: 8 x1_plus - 4 x2_plus - 8 x1_minus + 4 x2_minus <= 7
 r3: -7 x1_plus + x2_plus + 7 x1_minus - x2_minus <= 6
 r4: 8 x1_plus + 9 x2_plus - 8 x1_minus - 9 x2_minus <= -7
 r5: 3 x1_plus + 9 x2_plus - 3 x1_minus - 9 x2_minus <= -1
End
