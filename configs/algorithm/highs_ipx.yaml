# HiGHS's IPX, without crossover.
_target_: ipm.study.algorithms.Peer
name: highs_ipx
packages: [highspy]
