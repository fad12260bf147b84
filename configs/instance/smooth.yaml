# Hock-Schittkowski problems and one worked example, for the nonlinear_* algorithms.
_target_: ipm.study.smooth.SmoothSet
names: null  # one name, such as hs71, or a list; null for all
seed: null  # null is the standard start; a number draws a poor one
spread: 10.0  # how far a poor start's entries may be from the standard ones
