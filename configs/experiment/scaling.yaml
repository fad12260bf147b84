description: Iterations against n.
blocks:
  - variant: dense
    instance: gaussian
    instance.n: ${study.sizes.dense}
    seeds: ${study.seeds}
    algorithm: [short_step, full_newton, mty, long_step, infeasible, gap_target, mehrotra]
