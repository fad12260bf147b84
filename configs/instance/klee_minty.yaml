_target_: ipm.instances.KleeMinty
d: 3
explicit: false  # write out the copies instead of using multiplicities
