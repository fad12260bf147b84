# Just what the paper needs, from the smaller problems. All else is as in full.yaml.
defaults: [full, _self_]
name: default
experiments:
  [scaling, worst_case, netlib, parameters, tolerance, real_lps, model_growth, quadratic,
   growth_law, turns, winding, everyday, fits, blocks, length, overstep, centring]
time_limit: 120
batch_seconds: 90

seeds: 6  # the fewest on which a sign test can decide
seeds_at_largest: 5
small_n: 8
middle_n: 128
scaling:
  full_step: {dense: [16, 32], sparse: []}
  adaptive:
    gaussian: [16, 32, 64, 128, 256]
    dense: [16, 32, 64, 128, 256]
    sparse: [30, 100, 300, 1000]
  practical:
    gaussian: [16, 32, 64, 128, 256, 512]
    dense: [16, 32, 64, 128, 256]
    sparse: [30, 100, 300, 1000, 3000]
  furthest: {gaussian: [], sparse: []}
  barrier: {dense: [], sparse: []}
growth_law:
  dense: [16, 32, 64, 128, 256, 512]
  sparse: [30, 100, 300, 1000, 3000]
shape: {n: 128, m: [4, 16, 32, 64, 96, 120]}
cube:
  full_step: [2]
  mty: [2, 3, 4, 5, 6, 7]
  long_step: [2, 3, 4, 5]
  settings: []
  further: []
  first_stop: false
  practical: [2, 3, 4, 5, 6, 7, 8]
  peers: []
netlib:
  feasible: 70
  kennington: 5
  adaptive: 25
  full_step: 1
  ablation: 30
  sweeps: 6
  termination: 20
  methods: [infeasible, mehrotra, auto]
  peers: [highs_ipx]
  kennington_peers: [highs_ipx]
real_lps:
  max_nonzeros: 20000
  # A test needs five LPs. Mittelmann's five smallest would take five minutes.
  at_least: {smallest: 5, sets: [energy, miplib, meszaros]}
  unlimited: []
  peers_nonzeros: 10000
  others: {max_nonzeros: null, methods: [], peers: []}
model_growth:
  max_nonzeros: 115000
  algorithms: [mehrotra]
  netlib: [pds, ken]
  real_lp: [sienna_copperplate]
quadratic:
  max_nonzeros: 3000
  n: [30, 300, 3000]
  algorithms: [infeasible, mehrotra, auto, piqp]
parameters: {sigma: [0.01, 0.1, 0.3, 0.6], r: [0.5, 0.9, 0.9999], gamma: [1.0e-3, 0.5]}
tolerances: [1.0e-2, 1.0e-4, 1.0e-8, 1.0e-12]
newton: {n: [4, 64]}
termination_n: [16, 64, 128]
detection_n: [16, 64]
curvature:
  dense: [16, 32, 64, 128, 256]
  sparse: [30, 100, 300, 1000]
  max_nonzeros: 8000
  pictured: share2b
turns: [1.0e+2, 1.0e+4, 1.0e+6, 1.0e+8]
winding: {depths: [2, 3, 4], full_step: [], checked: [2, 3], deepest: []}
cube_precision: {d: [6, 8], nudges: [1, 2, 3]}
everyday:
  n: [100, 300, 1000, 3000]
  seeds: 3
  peers_n: [100, 300, 1000]
  beyond:
    n: 100000
    models: [fresh_blocks, monotone_fit, convex_fit]
    auto: [convex_fit]
    plain: []
fits:
  n: [300, 1000, 3000, 10000]
  seeds: 3
  curve: [flat]
  chain: [30]
  tol: [1.0e-4]
  traced: [300, 3000]
blocks: {n: [100, 1000, 10000], seeds: 5}
length: {fresh_nonzeros: 15000, n: [100]}
overstep: {fresh_nonzeros: 80000, max_nonzeros: 15000, n: []}
centring:
  d: [2, 3, 4, 5, 6, 7, 8]
  d_low_cap: [2, 3, 4, 5, 6, 7]
  h: [1.0e+2, 1.0e+4, 1.0e+6, 1.0e+8, 1.0e+10, 1.0e+12, 1.0e+14]
