description: Grids of σ × r for infeasible, and of σ × γ for long_step.
common:
  sigma: ${study.parameters.sigma}
  seeds: ${study.seeds}
blocks:
  - variant: sigma_r
    algorithm: infeasible
    r: ${study.parameters.r}
    blocks:
      - {instance: [gaussian, staircase], instance.n: "${study.middle_n}"}
      - {instance: netlib, instance.smallest: "${study.netlib.sweeps}"}

  - variant: gamma
    algorithm: long_step
    gamma: ${study.parameters.gamma}
    max_iter: 2000
    blocks:
      - {instance: [gaussian, staircase], instance.n: "${study.middle_n}"}
      - {instance: netlib, instance.smallest: "${study.netlib.sweeps}"}
