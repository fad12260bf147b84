description: The monotone and convex fits, with one thing changed at a time.
common:
  instance: everyday
  instance.model: [monotone_fit, convex_fit]
  instance.n: ${study.fits.n}
  seeds: ${study.fits.seeds}
  algorithm: mehrotra
  max_iter: 600
blocks:
  - {variant: baseline}
  - {variant: noise, instance.noise: "${study.fits.noise}"}
  - {variant: curve, instance.curve: "${study.fits.curve}"}
  - {variant: chain, instance.chain: "${study.fits.chain}"}
  - {variant: tol, tol: "${study.fits.tol}"}

  - variant: path
    instance.n: ${study.fits.traced}
    seeds: 1
    algorithm: curvature
    keep_trace: true
    blocks:
      - {instance.noise: 0.1}
      - {instance.noise: 0}
      - {instance.chain: 30}
