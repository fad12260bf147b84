_target_: ipm.instances.OffPath
n: 64
m: null  # n/2
seed: 0
beta: 0.25  # the start's proximity
support: null  # how many products are off; null for all
