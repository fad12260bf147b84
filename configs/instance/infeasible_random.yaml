_target_: ipm.instances.InfeasibleRandom
n: 64
m: null  # n/2
seed: 0
