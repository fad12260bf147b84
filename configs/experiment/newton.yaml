description: Pure Newton steps from feasible points off the central path.
blocks:
  - instance: off_path
    instance.n: ${study.newton.n}
    instance.beta: ${study.newton.beta}
    instance.support: [2, null]  # the error in two products, or spread over all
    seeds: ${study.seeds}
    algorithm: newton
    start: given
    max_iter: 6
    monitors: true
    keep_trace: true
