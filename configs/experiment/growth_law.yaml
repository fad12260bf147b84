description: More seeds for the two methods whose growth law is judged, where seeds are cheap.
# The settings are those of `scaling`, so the runs that both ask for are made once.
common:
  algorithm: [infeasible, mehrotra]
  seeds: ${study.growth_law.seeds}
  presolve: false
  max_iter: 200
blocks:
  - instance: [gaussian, degenerate, ill_conditioned]
    instance.n: ${study.growth_law.dense}
  - instance: [narrow_band, staircase]
    instance.n: ${study.growth_law.sparse}
