# Mehrotra's method on the homogeneous self-dual embedding.
name: hsd
takes_start: false
