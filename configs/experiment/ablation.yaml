description: One change at a time from a method's baseline, on NETLIB.
common:
  instance: netlib
  instance.smallest: ${study.netlib.ablation}
  algorithm: [infeasible, mehrotra]
  max_iter: 300
blocks:
  - {variant: baseline}
  - {variant: start at x = s = e, start: ones}
  - {variant: start in the embedding, start: embedding}
  - {variant: no scaling, scale: false}
  - {variant: presolve on, algorithm: infeasible, presolve: true}
  - {variant: presolve off, algorithm: mehrotra, presolve: false}
  - {variant: absolute stop rule, stop: absolute}
  - {variant: "unscaled, from x = s = e", start: ones, scale: false, presolve: false}

  - {variant: baseline, algorithm: gondzio, correctors: 0}
  - {variant: 1 corrector, algorithm: gondzio, correctors: 1}
  - {variant: 2 correctors, algorithm: gondzio, correctors: 2}
  - {variant: 5 correctors, algorithm: gondzio, correctors: 5}
