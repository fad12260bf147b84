defaults:
  - _self_
  - algorithm: auto
  - instance: gaussian
  - experiment: null  # if chosen, its blocks take the place of algorithm and instance
  - study: default

# null is the algorithm's own default. An algorithm ignores the settings that it lacks.
sigma: null
r: null
gamma: null
correctors: null
t_factor: null

tol: 1.0e-8
stop: null  # relative, absolute, gap, mu, gap_reduction, relative_gap
start: null  # given (the instance's own point), ones, mehrotra, big_m, two_phase, embedding
max_iter: null
time_limit: null  # seconds for each run
presolve: null
scale: null
finite_termination: null
big_m: null
backend: null
form: null
keep_round_off: null
precision: null  # bits; by default doubles, unless the instance needs more

monitors: null  # check the theorems at every iterate
record_condition: null
keep_trace: false
