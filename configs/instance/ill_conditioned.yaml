_target_: ipm.instances.IllConditioned
n: 64
m: null  # n/2
seed: 0
condition: 1.0e+4  # of A
decades: 4.0  # spanned by the entries of the central point
