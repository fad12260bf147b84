description: Iterations against n, for every method on five random families.
# Each method goes as far as its cost allows. An instance depends only on family, size and seed,
# so methods meet on the same ones.
common:
  seeds: ${study.seeds}
  seeds_at_largest: ${study.seeds_at_largest}
blocks:
  - variant: feasible
    instance: [gaussian, degenerate, ill_conditioned]
    instance.n: ${study.scaling.full_step.dense}
    algorithm: &full_step [short_step, full_newton]
    monitors: true
  - variant: feasible
    instance: &sparse [sparse, staircase]
    instance.n: ${study.scaling.full_step.sparse}
    algorithm: *full_step
    monitors: true

  - variant: feasible
    instance: gaussian
    instance.n: ${study.scaling.adaptive.gaussian}
    algorithm: &adaptive [mty, long_step]
    monitors: true
  - variant: feasible
    instance: &dense [degenerate, ill_conditioned]
    instance.n: ${study.scaling.adaptive.dense}
    algorithm: *adaptive
    monitors: true
  - variant: feasible
    instance: *sparse
    instance.n: ${study.scaling.adaptive.sparse}
    algorithm: *adaptive
    monitors: true

  - variant: practical
    instance: gaussian
    instance.n: ${study.scaling.practical.gaussian}
    algorithm: &practical [infeasible, gap_target, mehrotra, gondzio, hsd]
  - variant: practical
    instance: *dense
    instance.n: ${study.scaling.practical.dense}
    algorithm: *practical
  - variant: practical
    instance: *sparse
    instance.n: ${study.scaling.practical.sparse}
    algorithm: *practical

  - variant: others
    instance: [gaussian, *dense]
    instance.n: ${study.scaling.others.dense}
    algorithm: &others [barrier, auto]
  - variant: others
    instance: *sparse
    instance.n: ${study.scaling.others.sparse}
    algorithm: *others
