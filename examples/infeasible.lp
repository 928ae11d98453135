\ No diet meets both needs on this budget. `nrdp explain` shows why.
Minimize
 cost: 2 oats + 3 beans
Subject To
 protein: 4 oats + 9 beans >= 60
 fibre:   3 oats + 2 beans >= 12
 budget:  2 oats + 3 beans <= 19.99
End
