_target_: ipm.instances.Planted
n: 64
m: null  # n/2
seed: 0
