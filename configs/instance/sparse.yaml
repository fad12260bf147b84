_target_: ipm.instances.Sparse
n: 64
m: null  # n/2
seed: 0
per_column: 4
bandwidth: 16
