_target_: ipm.instances.BothInfeasible
n: 64
m: null  # n/2
seed: 0
