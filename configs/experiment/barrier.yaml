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
