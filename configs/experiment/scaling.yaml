description: Iterations against n, for every method on five random families.
# Each method goes as far as its cost allows. An instance depends only on family, size and seed,
# so methods meet on the same ones.
common:
  seeds: ${study.seeds}
  seeds_at_largest: ${study.seeds_at_largest}
  presolve: false  # so that n is the size generated
blocks:
  - variant: feasible
    algorithm: [short_step, full_newton]
    monitors: true
    blocks:
      - instance: [gaussian, degenerate, ill_conditioned]
        instance.n: ${study.scaling.full_step.dense}
      - instance: [narrow_band, staircase]
        instance.n: ${study.scaling.full_step.sparse}

  - variant: feasible
    algorithm: [mty, long_step]
    monitors: true
    blocks:
      - instance: gaussian
        instance.n: ${study.scaling.adaptive.gaussian}
      - instance: [degenerate, ill_conditioned]
        instance.n: ${study.scaling.adaptive.dense}
      - instance: [narrow_band, staircase]
        instance.n: ${study.scaling.adaptive.sparse}

  - variant: practical
    algorithm: [infeasible, gap_target, mehrotra, gondzio, hsd, auto]
    max_iter: 200
    blocks:
      - instance: gaussian
        instance.n: ${study.scaling.practical.gaussian}
      - instance: [degenerate, ill_conditioned]
        instance.n: ${study.scaling.practical.dense}
      - instance: [narrow_band, staircase]
        instance.n: ${study.scaling.practical.sparse}

  # Only the two methods whose growth law is judged go further.
  - variant: practical
    algorithm: [infeasible, mehrotra]
    max_iter: 200
    blocks:
      - instance: [narrow_band, staircase]
        instance.n: ${oc.select:study.scaling.furthest.sparse,[]}
      - instance: gaussian
        instance.n: ${oc.select:study.scaling.furthest.gaussian,[]}

  - variant: barrier
    algorithm: barrier
    blocks:
      - instance: [gaussian, degenerate, ill_conditioned]
        instance.n: ${study.scaling.barrier.dense}
      - instance: [narrow_band, staircase]
        instance.n: ${study.scaling.barrier.sparse}
