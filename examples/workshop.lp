\ A workshop plans a week. Which mix of furniture earns the most?
Maximize
 profit: 45 chairs + 80 tables + 62.5 shelves
Subject To
 wood:    5 chairs + 20 tables + 11 shelves <= 400
 labour: 10 chairs + 15 tables + 13 shelves <= 450
 sets:      chairs -  2 tables              >= 0
Bounds
 shelves <= 8
End
