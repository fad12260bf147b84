# The questions in ipm/analysis/questions/, in the order of the evidence.
#
#   experiments  those that it reads. With any of them in a study, it gets a job of its own
#   every_run    it also reads all other experiments, as a proved bound speaks of every run
#   figures      the figures that can be asked for by name
#   generated    those of them that show no run on a public problem
#
# The rule `report` answers a question without figures. One without experiments reads every run.
questions:
  scope: {}
  methods: {experiments: [traces], figures: [traces]}
  ranges:
    experiments: [scaling, netlib, real_lps, worst_case, quadratic, model_growth]
    figures:
      [real_problems, netlib_band, profiles, real_lps_energy, real_lps_miplib, real_lps_meszaros,
       real_lps_mittelmann]
  commercial:
    experiments: [scaling, netlib, real_lps]
    figures: [commercial_mittelmann, commercial_master_problems]
    generated: [commercial_mittelmann, commercial_master_problems]
  quadratic:
    experiments: [quadratic]
    figures: [quadratic_maros_meszaros, quadratic_planted_qp]
    generated: [quadratic_planted_qp]
  model_growth: {experiments: [model_growth], figures: [model_growth]}
  scaling: {experiments: [scaling, shape], figures: [scaling, local_slopes, shape]}
  growth_law: {experiments: [scaling, growth_law], figures: [growth, growth_laws]}
  tolerance: {experiments: [tolerance], figures: [tolerance]}
  everyday: {experiments: [everyday], figures: [everyday]}
  fits: {experiments: [fits], figures: [fits]}
  blocks: {experiments: [blocks], figures: [blocks]}
  integrand: {experiments: [curvature], figures: [integrand]}
  length:
    experiments: [length, curvature, scaling, worst_case, netlib, real_lps]
    figures: [length]
  overstep: {experiments: [overstep], figures: [overstep]}
  practice: {experiments: [scaling, netlib, worst_case, parameters, tolerance], figures: [practice]}
  barrier: {experiments: [barrier], figures: [barrier_steps, barrier_condition]}
  full_steps:
    experiments: [scaling, worst_case]
    every_run: true
    figures: [full_steps]
    generated: [full_steps]
  newton: {experiments: [newton], every_run: true, figures: [newton], generated: [newton]}
  termination: {experiments: [termination], figures: [termination]}
  detection: {experiments: [detection, netlib]}
  worst_case:
    experiments: [worst_case, scaling]
    every_run: true
    figures: [ceilings, exponents, worst_case]
    generated: [ceilings, exponents, worst_case]
  cube_precision: {experiments: [cube_precision]}
  turns: {experiments: [turns, worst_case, curvature, scaling], figures: [turns], generated: [turns]}
  centring: {experiments: [centring, worst_case], figures: [centring]}
  winding: {experiments: [winding], figures: [winding]}
  ablation: {experiments: [ablation], figures: [ablation]}
  parameters: {experiments: [parameters], figures: [sigma_r, sigma_gamma]}
  users_methods: {}
  sweep: {}
  slack: {experiments: [scaling, worst_case, netlib], every_run: true, figures: [slack]}
  failures: {}

paper:
  figures: [headline, central_path, real_growth, model_laws, length_law, cube]
  generated: [central_path, model_laws, cube]
