# Mehrotra's method with centrality correctors. Takes correctors.
name: gondzio
