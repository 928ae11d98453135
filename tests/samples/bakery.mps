* What to bake, given flour and oven hours.
NAME
OBJSENSE
    MAX
ROWS
 N  profit
 L  flour
 L  oven
 G  mix
 G  spoilage
COLUMNS
    crème     profit             3.5   flour              1.5
    crème     oven              0.25   mix                  1
    crème     spoilage         -0.05
    pâté      profit            2.25   flour                2
    pâté      oven               0.1   mix                 -1
    waste     profit            -0.5   flour                1
    waste     spoilage             1
RHS
    rhs       flour           1200.5   oven                80
    rhs       mix                -40   spoilage          -2.5
    rhs       profit             -10
RANGES
    range     mix                 65
BOUNDS
 LO bound     crème               10
 UP bound     crème              400
 LO bound     pâté                 5
 FR bound     waste
ENDATA
