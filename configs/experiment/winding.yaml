description: The long-and-winding family, in as many bits as each depth needs.
common:
  instance: long_and_winding
  max_iter: 20000
blocks:
  # From the central path at μ = t² down to μ = 1.
  - start: given
    stop: mu
    tol: 1.0
    algorithm: [mty, long_step, infeasible, gap_target, mehrotra, gondzio]
    instance.depth: ${study.winding.checked}
    blocks:
      - variant: central
        instance.depth: ${study.winding.depths}
      - variant: central
        algorithm: [short_step, full_newton]
        instance.depth: ${study.winding.full_step}
      - variant: central
        algorithm: curvature

      # At least twice the bits, which is to change nothing; and a double's 53.
      - variant: more_bits
        precision: 4096
      - variant: more_bits
        precision: 14400
        algorithm: [long_step, mehrotra]
        instance.depth: ${study.winding.deepest}
      - variant: few_bits
        precision: 53
        algorithm: [infeasible, mehrotra]  # so few bits hold no start that a feasible method accepts
        max_iter: 1000

      - variant: squared
        instance.power: 2
        algorithm: [mty, mehrotra]

  # As a user would run them: scaled, from Mehrotra's start, to the usual tolerance.
  - variant: own_start
    instance.depth: ${study.winding.depths}
    algorithm: [infeasible, mehrotra]
