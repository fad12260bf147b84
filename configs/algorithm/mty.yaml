# The predictor-corrector method of Mizuno, Todd and Ye.
name: mty
