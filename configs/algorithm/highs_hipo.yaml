# HiGHS's HiPO, without crossover.
_target_: ipm.study.algorithms.Peer
name: highs_hipo
packages: [highspy, highspy-extras]
