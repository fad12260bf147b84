description: The primal barrier method against primal-dual methods.
common:
  algorithm: [barrier, infeasible, mehrotra]
  tol: ${study.barrier.tolerances}
  presolve: false
  max_iter: 500
  record_condition: true
blocks:
  - instance: [gaussian, degenerate, staircase]
    instance.n: ${study.barrier.n}
    seeds: ${study.barrier.seeds}
    start: given  # the same central point for all
  - instance: netlib
    instance.smallest: ${study.netlib.sweeps}

  # The barrier method's one parameter, at the tolerance where the claim compares steps.
  - variant: tuned
    algorithm: barrier
    t_factor: [1.0e+2, 1.0e+3, 1.0e+4, 1.0e+6, 1.0e+8]
    tol: 1.0e-6
    record_condition: false
    blocks:
      - instance: [gaussian, degenerate, staircase]
        instance.n: ${study.barrier.n}
        seeds: ${study.barrier.seeds}
        start: given
      - instance: netlib
        instance.smallest: ${study.netlib.sweeps}
