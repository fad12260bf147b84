description: The redundant Klee-Minty cube, held as column multiplicities.
common:
  instance: klee_minty
  presolve: false  # it would remove the copies that make the cube hard
blocks:
  # From the central path at μ = 1 to μ = 1e-14: the same gap reduction at every size. The gap is
  # nμ, so a stop at 1e-8 would end the largest cubes before the path has passed their vertices.
  - variant: feasible
    stop: gap_reduction
    tol: 1.0e-14
    monitors: true
    blocks:
      - {algorithm: [short_step, full_newton], instance.d: "${study.cube.full_step}"}
      - {algorithm: mty, instance.d: "${study.cube.mty}"}
      - {algorithm: long_step, instance.d: "${study.cube.long_step}"}

  # That earlier stop was the first design. It is kept so that the report can say what it gives.
  - variant: first_stop
    enabled: ${oc.select:study.cube.first_stop,true}
    stop: gap_reduction
    tol: 1.0e-8
    blocks:
      - {algorithm: mty, instance.d: "${study.cube.mty}"}
      - {algorithm: long_step, instance.d: "${study.cube.long_step}"}

  - variant: settings
    algorithm: long_step
    stop: gap_reduction
    tol: 1.0e-14
    max_iter: ${study.cube.max_iter}
    blocks:
      - instance.d: ${study.cube.settings}
        sigma: ${study.cube.sigma}
        gamma: ${study.cube.gamma}
      # Strong centring in a wide neighbourhood is cheap enough to follow further.
      - instance.d: ${study.cube.further}
        sigma: 0.6
        gamma: 1.0e-3

  - variant: practical
    instance.d: ${study.cube.practical}
    algorithm: [infeasible, gap_target, mehrotra, gondzio, hsd, auto]
    max_iter: 2000
  - variant: central
    instance.d: ${study.cube.practical}
    algorithm: [infeasible, gap_target, mehrotra, gondzio, barrier]
    start: given
    max_iter: 2000
  - variant: peers
    instance.d: ${study.cube.peers}
    algorithm: [highs_ipx, highs_hipo, clarabel]
    max_iter: 2000
