# The barrier method with phase I, for smooth programs. Takes t_factor.
_target_: ipm.study.smooth.NonlinearMethod
name: nonlinear_barrier
method: barrier
settings: {t0: 1.0, centring_tol: 1.0e-6}
