# The slack-based primal-dual method, for smooth programs. Takes sigma and r.
_target_: ipm.study.smooth.NonlinearMethod
name: nonlinear_primal_dual
method: primal_dual
