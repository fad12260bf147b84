description: Finite termination, on planted partitions and on NETLIB.
common:
  algorithm: [mty, long_step, mehrotra]
  finite_termination: true
  max_iter: 1000
blocks:
  - instance: [planted, degenerate]
    instance.n: ${study.termination_n}
    seeds: ${study.seeds}
    monitors: true
  - instance: netlib
    instance.smallest: ${study.netlib.termination}
