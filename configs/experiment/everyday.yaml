description: Everyday models, each from a hundred columns upwards.
common:
  instance: everyday
  max_iter: 600
blocks:
  - instance.model: ["${study.everyday.lps}", "${study.everyday.qps}"]
    instance.n: ${study.everyday.n}
    seeds: ${study.everyday.seeds}
    seeds_at_largest: ${study.everyday.fewest_seeds}
    algorithm: [infeasible, mehrotra, auto]
  - instance.n: ${study.everyday.peers_n}
    seeds: ${study.everyday.fewest_seeds}
    blocks:
      - {algorithm: [highs_ipx, clarabel], instance.model: "${study.everyday.lps}"}
      - {algorithm: clarabel, instance.model: "${study.everyday.qps}"}

  # One seed, far beyond the sizes that the laws are fitted to.
  - variant: beyond
    instance.n: ${study.everyday.beyond.n}
    blocks:
      - {algorithm: mehrotra, instance.model: "${study.everyday.beyond.models}"}
      - {algorithm: auto, instance.model: "${study.everyday.beyond.auto}"}
      - {algorithm: infeasible, instance.model: "${study.everyday.beyond.plain}"}
