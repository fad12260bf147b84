_target_: ipm.instances.Gaussian
n: 64
m: null  # n/2
seed: 0
