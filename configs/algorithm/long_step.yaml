# The longest step in the wide neighbourhood. Takes sigma and gamma.
name: long_step
