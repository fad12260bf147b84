# PIQP, a proximal interior-point solver.
_target_: ipm.study.algorithms.Peer
name: piqp
packages: [piqp]
