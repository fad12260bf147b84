# Enough to test every claim and write the paper, in about ten minutes on two cores.
name: default
experiments:
  [scaling, shape, worst_case, netlib, ablation, parameters, tolerance, newton, termination,
   detection, barrier, traces, real_lps, model_growth, quadratic, growth_law, curvature, turns,
   winding, cube_precision, everyday, fits, blocks, length, overstep, centring]
time_limit: 120
batch_seconds: 90
folder: null

seeds: 10
seeds_at_largest: 5
small_n: 8
middle_n: 128
scaling:
  full_step: {dense: [8, 16, 32], sparse: [15, 30, 60]}
  adaptive:
    gaussian: [16, 32, 64, 128, 256, 512]
    dense: [16, 32, 64, 128, 256]
    sparse: [30, 100, 300, 1000, 3000]
  practical:
    gaussian: [16, 32, 64, 128, 256, 512, 1024]
    dense: [16, 32, 64, 128, 256]
    sparse: [30, 100, 300, 1000, 3000, 10000]
  barrier: {dense: [16, 32, 64], sparse: [30, 100, 300]}
growth_law:
  seeds: 30
  dense: [16, 32, 64, 128, 256, 512, 1024]
  sparse: [30, 100, 300, 1000, 3000, 10000]
shape: {n: 128, m: [4, 16, 32, 64, 96, 120]}
cube:  # lists of d
  full_step: [2, 3]
  mty: [2, 3, 4, 5, 6, 7, 8]
  long_step: [2, 3, 4, 5, 6]
  settings: [2, 3, 4]
  further: [5, 6]
  sigma: [0.1, 0.3, 0.6]
  gamma: [1.0e-3]
  max_iter: 45000
  practical: [2, 3, 4, 5, 6, 7, 8]
  peers: [2, 3, 4]
netlib:  # how many of the smallest LPs; null is all
  feasible: 86
  kennington: 6
  infeasible: null
  adaptive: 40
  full_step: 5
  ablation: 30
  sweeps: 6
  termination: 20
real_lps:
  max_nonzeros: 30000
  # A test needs five LPs. Mittelmann's five smallest would take five minutes.
  at_least: {smallest: 5, sets: [energy, miplib, meszaros]}
  also: []  # any further LPs, by name
  methods: [infeasible, mehrotra, auto]
  peers: [highs_ipx, highs_hipo]
  unlimited: []
  others: {max_nonzeros: null, methods: [], peers: []}
model_growth:
  max_nonzeros: 115000
  algorithms: [mehrotra, auto, highs_ipx]
  netlib: [pds, ken]
  real_lp: [sienna_copperplate]
quadratic:
  max_nonzeros: 5000
  n: [30, 300, 3000]
  algorithms: [infeasible, mehrotra, auto, piqp, clarabel]
parameters:
  sigma: [0.01, 0.1, 0.3, 0.6]
  r: [0.5, 0.9, 0.99, 0.9999]
  gamma: [1.0e-4, 1.0e-3, 0.03, 0.5]
tolerances: [1.0e-2, 1.0e-4, 1.0e-6, 1.0e-8, 1.0e-10, 1.0e-12]
newton: {n: [4, 64], beta: [0.05, 0.15, 0.3, 0.5, 0.7, 0.9]}
termination_n: [16, 64, 128]
detection_n: [16, 64]
barrier:
  n: 48
  seeds: 10
  tolerances: [1.0e-2, 1.0e-6, 1.0e-8, 1.0e-10, 1.0e-12, 1.0e-14]
curvature:
  dense: [16, 32, 64, 128, 256]
  sparse: [30, 100, 300, 1000]
  max_nonzeros: 15000
  pictured: share2b
turns: [1.0e+2, 1.0e+4, 1.0e+6, 1.0e+8]
winding:  # lists of depths
  depths: [2, 3, 4, 5]
  full_step: [2]
  checked: [2, 3, 4]
  deepest: []
cube_precision: {d: [6, 8], nudges: [1, 2, 3]}
everyday:
  lps:
    [same_blocks, fresh_blocks, shortest_path, grid_flow, transport, dispatch, expansion, cvar,
     median_regression, chebyshev_fit, monotone_fit, convex_fit]
  qps: [monotone_fit_qp, convex_fit_qp]
  n: [100, 300, 1000, 3000, 10000]
  seeds: 3
  fewest_seeds: 3
  peers_n: [100, 300, 1000]
  beyond:
    n: 100000
    models: [fresh_blocks, monotone_fit, convex_fit]
    auto: ${study.everyday.beyond.models}
    plain: []
fits:
  n: [300, 1000, 3000, 10000]
  seeds: 3
  noise: [0, 1.0e-3, 1]
  curve: [flat]
  chain: [30]
  tol: [1.0e-4]
  traced: [300, 3000]
blocks: {n: [100, 1000, 10000], seeds: 10}
length:
  fresh_nonzeros: 30000
  n: [100, 1000]
overstep: {fresh_nonzeros: 80000, max_nonzeros: 30000, n: [10000]}
centring:
  d: [2, 3, 4, 5, 6, 7, 8]
  d_low_cap: [2, 3, 4, 5, 6, 7]
  h: [1.0e+2, 1.0e+4, 1.0e+6, 1.0e+8, 1.0e+10, 1.0e+12, 1.0e+14]
