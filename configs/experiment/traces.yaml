description: One run of each method, with its trace.
common:
  algorithm:
    [short_step, full_newton, mty, long_step, infeasible, gap_target, mehrotra, gondzio, hsd, barrier]
  keep_trace: true
blocks:
  - instance: gaussian
    instance.n: ${study.middle_n}
    seeds: 1
  - instance: netlib
    instance.names: afiro
