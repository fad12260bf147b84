description: The long-step method with a fixed and with an adaptive σ, in the same neighbourhood.
common:
  stop: gap_reduction
  algorithm: adaptive_long_step
blocks:
  # The start and the stop are those of `worst_case`, which has the runs with a fixed σ.
  - instance: klee_minty
    tol: 1.0e-14
    blocks:
      - {sigma_max: 0.999, instance.d: "${study.centring.d}"}
      - {sigma_max: 0.9, instance.d: "${study.centring.d_low_cap}"}

  # And these are those of `turns`.
  - instance: one_turn
    tol: 1.0e-6
    blocks:
      - {sigma_max: 0.999, instance.h: "${study.centring.h}"}
      - {sigma_max: 0.9, instance.h: "${study.turns}"}
      - {algorithm: long_step, instance.h: "${study.turns}"}
