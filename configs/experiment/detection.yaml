description: The embedding on solvable, infeasible and unbounded LPs.
common:
  start: embedding
  presolve: false  # so that the embedding, and not presolve, finds the answer
  max_iter: 1000
blocks:
  - instance: [gaussian, infeasible_random, unbounded_random, both_infeasible]
    instance.n: ${study.detection_n}
    seeds: ${study.seeds}
    algorithm: [mty, long_step, hsd]
    monitors: true
  - instance: netlib
    instance.set: infeasible
    instance.smallest: ${study.netlib.infeasible}
    algorithm: [mty, long_step, hsd]
