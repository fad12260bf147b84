_target_: ipm.instances.UnboundedRandom
n: 64
m: null  # n/2
seed: 0
