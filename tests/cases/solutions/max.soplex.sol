
Primal solution (name, value):
a	1/3
b	1
c	1
u	1
All other variables are zero. Solution has 4 nonzero entries.

Dual solution (name, value):
le	2/3
ge	-3
eq	-5
All other dual values are zero.

Reduced costs (name, value):
d	-49/6
u	11
All other reduced costs are zero.
