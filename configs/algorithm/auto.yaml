# The fast route, and the embedding if that fails.
name: auto
takes_start: false
