description: Iterations against the tolerance.
common:
  tol: ${study.tolerances}
  seeds: ${study.seeds}
blocks:
  - algorithm: [mty, long_step, infeasible, gap_target, mehrotra, hsd]
    max_iter: 500
    blocks:
      - {instance: [gaussian, staircase], instance.n: "${study.middle_n}"}
      - {instance: netlib, instance.smallest: "${study.netlib.sweeps}"}
  - instance: gaussian
    instance.n: ${study.small_n}
    algorithm: [short_step, full_newton]
    max_iter: 5000
