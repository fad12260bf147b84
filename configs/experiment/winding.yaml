description: The long-and-winding family, in as many bits as each depth needs.
common:
  instance: long_and_winding
  max_iter: 20000
blocks:
  # From the central path at μ = t² down to μ = 1.
  - &central
    variant: central
    instance.depth: ${study.winding.depths}
    algorithm: [mty, long_step, infeasible, gap_target, mehrotra, gondzio]
    start: given
    stop: mu
    tol: 1.0
  - <<: *central
    instance.depth: ${study.winding.full_step}
    algorithm: [short_step, full_newton]
  - {<<: *central, instance.depth: "${study.winding.checked}", algorithm: curvature}

  # At least twice the bits, which is to change nothing; and a double's 53.
  - {<<: *central, variant: more_bits, instance.depth: "${study.winding.checked}", precision: 4096}
  - <<: *central
    variant: more_bits
    instance.depth: ${study.winding.deepest}
    algorithm: [long_step, mehrotra]
    precision: 14400
  - <<: *central
    variant: few_bits
    instance.depth: ${study.winding.checked}
    algorithm: [infeasible, mehrotra]  # so few bits hold no start that a feasible method accepts
    precision: 53
    max_iter: 1000

  - <<: *central
    variant: squared
    instance.depth: ${study.winding.checked}
    instance.power: 2
    algorithm: [mty, mehrotra]
  # As a user would run them: scaled, from Mehrotra's start, to the usual tolerance.
  - variant: own_start
    instance.depth: ${study.winding.depths}
    algorithm: [infeasible, mehrotra]
