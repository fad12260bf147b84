description: The practical methods on NETLIB.
blocks:
  - instance: netlib
    instance.smallest: ${study.sizes.netlib}
    algorithm: [infeasible, gap_target, mehrotra, auto]
