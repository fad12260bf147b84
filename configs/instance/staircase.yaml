_target_: ipm.instances.Staircase
n: 64
seed: 0
width: 8  # depots in each period
