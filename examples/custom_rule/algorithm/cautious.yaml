name: cautious
beside: infeasible  # in a study, it runs wherever this method does
method:
  _target_: ipm.methods.PathFollowing
  name: cautious
  start: mehrotra
  centring:
    _target_: cautious.CentreWhenUneven
    caution: 0.3
  step:
    _target_: ipm.methods.FractionToBoundary
    r: 0.99
  direction:
    _target_: ipm.methods.NewtonDirection
