# Sparse LPs whose factor is light enough for tens of thousands of iterations.
_target_: ipm.instances.Sparse
n: 64
m: null  # n/2
seed: 0
per_column: 3
bandwidth: 8
