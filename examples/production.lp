\ Three months of production, with stock carried over. `nrdp explain --repair` says what to change.
Minimize
 cost: 10 make_jan + 12 make_feb + 11 make_mar + stock_jan + stock_feb
Subject To
 demand_jan: make_jan - stock_jan >= 150
 demand_feb: make_feb + 0.75 stock_jan - stock_feb >= 280
 demand_mar: make_mar + 0.75 stock_feb >= 120
 cap_jan: make_jan <= 200
 cap_feb: make_feb <= 200
 cap_mar: make_mar <= 200
End
