description: Iterations against m at a fixed n.
blocks:
  - instance: gaussian
    instance.n: ${study.shape.n}
    instance.m: ${study.shape.m}
    seeds: ${study.seeds}
    presolve: false
    algorithm: [mty, long_step, infeasible, gap_target, mehrotra, hsd]
