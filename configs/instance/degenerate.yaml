_target_: ipm.instances.Degenerate
n: 64
m: null  # n/2
seed: 0
deficiency: 0.25  # the share of rank that the optimal columns lack
