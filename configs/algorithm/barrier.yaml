# The primal log-barrier method. Takes t_factor.
name: barrier
