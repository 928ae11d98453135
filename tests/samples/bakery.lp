\ What to bake, given flour and oven hours.
Maximize
 profit: 3.5 crème + 2.25 pâté - 0.5 waste + 10
Subject To
 flour: 1.5 crème + 2 pâté + waste <= 1200.5
 oven: 0.25 crème + 0.1 pâté <= 80
 mix: -40 <= crème - pâté <= 25
 spoilage: waste - 0.05 crème >= -2.5
Bounds
 10 <= crème <= 400
 pâté >= 5
 waste free
End
