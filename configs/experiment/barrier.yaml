description: The primal barrier method against primal-dual methods, from the same central point.
blocks:
  - instance: [gaussian, degenerate, staircase]
    instance.n: ${study.barrier.n}
    seeds: ${study.barrier.seeds}
    algorithm: [barrier, infeasible, mehrotra]
    start: given
    tol: ${study.barrier.tolerances}
    max_iter: 300
    record_condition: true
