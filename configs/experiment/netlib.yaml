description: NETLIB and Kennington, for our methods and for real codes.
common:
  instance: netlib
  max_iter: 300
blocks:
  - variant: practical
    algorithm: ${oc.select:study.netlib.methods,[infeasible,gap_target,mehrotra,gondzio,hsd,auto]}
    blocks:
      - {instance.set: feasible, instance.smallest: "${study.netlib.feasible}"}
      - {instance.set: kennington, instance.smallest: "${study.netlib.kennington}"}
  - variant: peers
    instance.smallest: ${study.netlib.feasible}
    algorithm: ${oc.select:study.netlib.peers,[highs_ipx,highs_hipo,clarabel]}
  - variant: peers
    instance.set: kennington
    instance.smallest: ${study.netlib.kennington}
    algorithm: ${oc.select:study.netlib.kennington_peers,[highs_ipx,highs_hipo]}

  # The stop rules under which the two ranges were claimed.
  - variant: source_stop
    instance.smallest: ${study.netlib.ablation}
    algorithm: infeasible
    stop: absolute
  - variant: source_stop
    instance.smallest: ${study.netlib.ablation}
    algorithm: gap_target
    stop: relative_gap

  - variant: embedding
    instance.smallest: ${study.netlib.adaptive}
    algorithm: [mty, long_step]
    max_iter: 2000
    monitors: true
  - variant: embedding
    instance.smallest: ${study.netlib.full_step}
    algorithm: [short_step, full_newton]
    max_iter: 50000
    monitors: true
