# Aims at the duality gap divided by a power of n. Takes r.
name: gap_target
