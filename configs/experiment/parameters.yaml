description: Grids of σ × r for infeasible, and of σ × γ for long_step.
common:
  sigma: ${study.parameters.sigma}
  seeds: ${study.seeds}
blocks:
  - variant: sigma_r
    instance: &generated [gaussian, staircase]
    instance.n: ${study.middle_n}
    algorithm: infeasible
    r: ${study.parameters.r}
  - variant: sigma_r
    instance: netlib
    instance.smallest: ${study.netlib.sweeps}
    algorithm: infeasible
    r: ${study.parameters.r}

  - variant: gamma
    instance: *generated
    instance.n: ${study.middle_n}
    algorithm: long_step
    gamma: ${study.parameters.gamma}
    max_iter: 2000
  - variant: gamma
    instance: netlib
    instance.smallest: ${study.netlib.sweeps}
    algorithm: long_step
    gamma: ${study.parameters.gamma}
    max_iter: 2000
