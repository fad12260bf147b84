* A bakery plans a day's batches for the most profit, after a fixed cost of 120.
* Flour is in kg, and oven and labour time in hours.
NAME          BAKERY
OBJSENSE
    MAX
ROWS
 N  profit
 L  flour
 L  oven
 L  labour
 G  loaves
COLUMNS
    white     profit              30   flour               10
    white     oven                 1   labour               1
    white     loaves              20
    rye       profit              36   flour                8
    rye       oven               1.5   labour               1
    rye       loaves              16
    rolls     profit              28   flour                6
    rolls     oven               0.5   labour               2
    cakes     profit              55   flour                3
    cakes     oven                 2   labour               3
RHS
    limits    profit             120   flour              150
    limits    oven                24   labour              32
    limits    loaves             200
BOUNDS
 UP demand    rye                  6
 LO demand    rolls                2
 UP demand    cakes                5
ENDATA
