# Pure centring, to measure convergence: give it monitors and a small max_iter.
name: newton
feasible_start: true
