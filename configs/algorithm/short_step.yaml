# Full steps with σ = 1 − (1/8)/(1/5 + √n).
name: short_step
