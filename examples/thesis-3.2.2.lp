\ Prayonghom (2018), Example 3.2.2: NRDP with free variables. z = 418/71 at (-61/71, -1/71).
Maximize
 z: -7 x1 + 9 x2
Subject To
 r1: 6 x1 - 8 x2 <= 9
 r2: 8 x1 - 4 x2 <= 7
 r3: -7 x1 + x2 <= 6
 r4: 8 x1 + 9 x2 <= -7
 r5: 3 x1 + 9 x2 <= -1
Bounds
 x1 free
 x2 free
End
