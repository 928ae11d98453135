* Nothing limits how much is bought, so trading earns without end.
NAME          TRADE
OBJSENSE
    MAX
ROWS
 N  margin
 L  stock
COLUMNS
    buy       margin              -3   stock               -1
    sell      margin            3.01   stock                1
RHS
    rhs       stock               10
ENDATA
