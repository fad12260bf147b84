# Fixed sigma, and the fraction r of the way to the boundary.
name: infeasible
