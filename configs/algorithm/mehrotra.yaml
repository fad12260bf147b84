# Mehrotra's predictor-corrector method.
name: mehrotra
