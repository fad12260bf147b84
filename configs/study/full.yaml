# The published study. The other studies start from it, and list only what they change.
name: full
experiments:
  [scaling, shape, worst_case, netlib, ablation, parameters, tolerance, newton, termination,
   detection, barrier, traces, real_lps, model_growth, quadratic, growth_law, curvature, turns,
   winding, cube_precision, everyday, fits, blocks, length, overstep, centring]
time_limit: 600
batch_seconds: 80
folder: null
paper: true  # where a public file cannot be had, borrow the published runs on it

seeds: 10
seeds_at_largest: 5
small_n: 32
middle_n: 256
scaling:
  full_step: {dense: [16, 32, 64, 128], sparse: [30, 100, 300, 1000, 3000]}
  adaptive:
    gaussian: [16, 32, 64, 128, 256, 512, 1024, 2048]
    dense: [16, 32, 64, 128, 256, 512, 1024]
    sparse: [30, 100, 300, 1000, 3000, 10000, 100000]
  practical:
    gaussian: [16, 32, 64, 128, 256, 512, 1024, 2048]
    dense: [16, 32, 64, 128, 256, 512, 1024]
    sparse: [30, 100, 300, 1000, 3000, 10000, 100000]
  furthest: {gaussian: [2048, 4096], sparse: [100000, 1000000]}
  barrier: {dense: [16, 32, 64, 128, 256, 512], sparse: [30, 100, 300, 1000, 3000, 10000]}
growth_law:
  seeds: 30
  dense: [16, 32, 64, 128, 256, 512, 1024]
  sparse: [30, 100, 300, 1000, 3000, 10000]
shape: {n: 512, m: [4, 16, 64, 128, 256, 384, 496]}
cube:  # lists of d
  full_step: [2, 3, 4]
  mty: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  long_step: [2, 3, 4, 5, 6, 7]
  settings: [2, 3, 4, 5, 6]
  further: [7, 8]
  first_stop: true
  sigma: [0.1, 0.3, 0.6]
  gamma: [1.0e-3]
  max_iter: 45000
  practical: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  peers: [2, 3, 4, 5, 6]
netlib:  # how many of the smallest LPs; null is all
  feasible: null
  kennington: null
  infeasible: null
  adaptive: 95
  full_step: 40
  ablation: 86
  sweeps: 20
  termination: 80
  methods: [infeasible, gap_target, mehrotra, gondzio, hsd, auto]
  peers: [highs_ipx, highs_hipo, clarabel]
  kennington_peers: [highs_ipx, highs_hipo]
real_lps:
  max_nonzeros: 1060000  # all but pds-100, which only the `unlimited` methods can afford
  at_least: {smallest: 0, sets: []}  # the smallest LPs of these sets, whatever their size
  also: []  # any further LPs, by name
  unlimited: [mehrotra]
  methods: [infeasible, mehrotra, auto]
  peers: [highs_ipx]
  peers_nonzeros: 500000
  others: {max_nonzeros: 100000, methods: [gap_target, gondzio, hsd], peers: [highs_hipo, clarabel]}
model_growth:
  max_nonzeros: ${study.real_lps.max_nonzeros}
  algorithms: [infeasible, mehrotra, auto, highs_ipx]
  netlib: [pds, ken, osa, qap]
  real_lp:
    [pds, sienna_copperplate, sienna_dc, sienna_ptdf, sienna_transport, tulipa_investment,
     tulipa_sectors]
quadratic:
  max_nonzeros: null
  n: [30, 100, 300, 1000, 3000, 10000, 100000]
  algorithms: [infeasible, gap_target, mehrotra, gondzio, auto, piqp, clarabel]
parameters:
  sigma: [0.01, 0.05, 0.1, 0.3, 0.6]
  r: [0.5, 0.9, 0.99, 0.9999]
  gamma: [1.0e-4, 1.0e-3, 0.03, 0.5]
tolerances: [1.0e-2, 1.0e-4, 1.0e-6, 1.0e-8, 1.0e-10, 1.0e-12]
newton: {n: [4, 16, 64], beta: [0.05, 0.15, 0.3, 0.5, 0.7, 0.9]}
termination_n: [16, 64, 128, 256, 512]
detection_n: [16, 64, 256]
barrier:
  n: 48
  seeds: 10
  tolerances: [1.0e-2, 1.0e-6, 1.0e-8, 1.0e-10, 1.0e-12, 1.0e-14]
curvature:
  dense: [16, 32, 64, 128, 256, 512, 1024]
  sparse: [30, 100, 300, 1000, 3000, 10000]
  max_nonzeros: 100000
  pictured: 25fv47
turns: [1.0e+2, 1.0e+3, 1.0e+4, 1.0e+5, 1.0e+6, 1.0e+7, 1.0e+8, 1.0e+9, 1.0e+10]
winding:  # lists of depths
  depths: [2, 3, 4, 5, 6, 7, 8]
  full_step: [2, 3, 4]
  checked: [2, 3, 4, 5, 6]
  deepest: [7, 8]
cube_precision: {d: [6, 7, 8, 9, 10], nudges: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]}
everyday:
  lps:
    [same_blocks, fresh_blocks, shortest_path, grid_flow, transport, dispatch, expansion, cvar,
     median_regression, chebyshev_fit, monotone_fit, convex_fit]
  qps: [monotone_fit_qp, convex_fit_qp]
  n: [100, 300, 1000, 3000, 10000, 100000]
  seeds: 5
  fewest_seeds: 3
  peers_n: [100, 300, 1000, 3000, 10000, 100000]
  beyond:
    n: 1000000
    models: ["${study.everyday.lps}", "${study.everyday.qps}"]
    auto: ${study.everyday.beyond.plain}
    plain:  # those on which it takes a minute or less
      [same_blocks, fresh_blocks, shortest_path, grid_flow, transport, dispatch, median_regression,
       chebyshev_fit, monotone_fit, monotone_fit_qp]
fits:
  n: [300, 1000, 3000, 10000, 30000]
  seeds: 5
  noise: [0, 1.0e-3, 1]
  curve: [line, flat]
  chain: [30, 300]
  tol: [1.0e-2, 1.0e-4]
  traced: [300, 3000, 30000]
blocks: {n: [100, 1000, 10000, 100000], seeds: 10}
length:
  fresh_nonzeros: null
  n: [100, 1000, 10000]
overstep: {fresh_nonzeros: null, max_nonzeros: 100000, n: [10000, 100000]}
centring:
  d: [2, 3, 4, 5, 6, 7, 8, 9, 10]
  d_low_cap: [2, 3, 4, 5, 6, 7, 8, 9]
  h: [1.0e+2, 1.0e+4, 1.0e+6, 1.0e+8, 1.0e+10, 1.0e+12, 1.0e+13, 1.0e+14]
