status optimal
objective 2178.75
chairs 19.75
tables 9.875
shelves 8
