description: The central path's curvature, on LPs that the methods meet in other experiments.
common:
  algorithm: curvature
  presolve: false
blocks:
  - instance: [gaussian, degenerate, ill_conditioned]
    instance.n: ${study.curvature.dense}
    seeds: ${study.seeds_at_largest}
    keep_trace: true
  - instance: [staircase, narrow_band]
    instance.n: ${study.curvature.sparse}
    seeds: ${study.seeds_at_largest}
    keep_trace: true
  - instance: klee_minty
    instance.d: ${study.cube.mty}
    stop: gap_reduction
    tol: 1.0e-14
  - instance: netlib
    instance.smallest: ${study.netlib.adaptive}
  - variant: held_out
    instance: real_lp
    instance.max_nonzeros: ${study.curvature.max_nonzeros}

  # Every method starts on the path that is measured, so that its μ can be set against it.
  - variant: picture
    algorithm: [curvature, mty, long_step, infeasible, mehrotra]
    keep_trace: true
    blocks:
      - {start: given, instance: gaussian, instance.n: "${study.middle_n}"}
      - {start: embedding, instance: netlib, instance.names: "${study.curvature.pictured}"}
      - {start: given, instance: klee_minty, instance.d: 3}
