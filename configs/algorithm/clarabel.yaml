# Clarabel, a conic solver on the homogeneous embedding.
_target_: ipm.study.algorithms.Peer
name: clarabel
packages: [clarabel]
