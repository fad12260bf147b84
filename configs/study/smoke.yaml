# Every experiment at a toy size: it checks the workflow, and is too small to settle the claims.
defaults: [full, _self_]
name: smoke
time_limit: 30
batch_seconds: 60
paper: false

seeds: 2
seeds_at_largest: 2
small_n: 4
middle_n: 16
scaling:
  full_step: {dense: [8], sparse: []}
  adaptive: {gaussian: [8, 16, 32], dense: [], sparse: []}
  practical: {gaussian: [8, 16, 32, 64, 128], dense: [], sparse: []}
  furthest: {gaussian: [], sparse: []}
  barrier: {dense: [], sparse: []}
growth_law: {seeds: 3, dense: [], sparse: [30]}
shape: {n: 16, m: [4, 12]}
cube:
  full_step: []
  mty: [2, 3, 4]
  long_step: [2, 3, 4]
  settings: []
  further: []
  sigma: [0.1]
  max_iter: 1000
  practical: [2, 3]
  peers: [2]
netlib:
  feasible: 3
  kennington: 0
  infeasible: 2
  adaptive: 3
  full_step: 0
  ablation: 1
  sweeps: 0
  termination: 1
real_lps:
  max_nonzeros: 4000
  methods: [auto]
  peers_nonzeros: ${study.real_lps.max_nonzeros}
  unlimited: []
  others: {max_nonzeros: null, methods: [], peers: []}
model_growth:
  max_nonzeros: 17000
  algorithms: [auto]
  netlib: [ken]
  real_lp: []
quadratic:
  max_nonzeros: 5
  n: [8, 16, 32]
  algorithms: [auto, piqp]
parameters: {sigma: [0.1, 0.5], r: [0.9, 0.99], gamma: [1.0e-3]}
tolerances: [1.0e-2, 1.0e-4, 1.0e-6, 1.0e-8]
newton: {n: [8], beta: [0.25, 0.8]}
termination_n: [16]
detection_n: [16]
barrier: {n: 16, seeds: 1, tolerances: [1.0e-6, 1.0e-8]}
curvature: {dense: [8], sparse: [], max_nonzeros: 4000, pictured: afiro}
turns: [1.0e+2, 1.0e+3, 1.0e+4]
winding: {depths: [2], full_step: [], checked: [], deepest: []}
cube_precision: {d: [2], nudges: [1]}
everyday:
  lps: [same_blocks, convex_fit]
  qps: []
  n: [30, 100, 300]
  seeds: 1
  fewest_seeds: 1
  peers_n: [30]
  beyond: {n: 600, models: [convex_fit], auto: [convex_fit], plain: []}
fits: {n: [100, 200, 400], seeds: 1, noise: [0], curve: [flat], chain: [30], tol: [1.0e-4], traced: [100]}
blocks: {n: [40, 100, 400], seeds: 1}
length: {fresh_nonzeros: 4000, n: [40, 100]}
overstep: {fresh_nonzeros: 4000, max_nonzeros: 4000, n: [100]}
centring: {d: [2, 3, 4], d_low_cap: [], h: [1.0e+2, 1.0e+3, 1.0e+4]}
