# Full steps while μ shrinks by 1 − 1/(4√n).
name: full_newton
