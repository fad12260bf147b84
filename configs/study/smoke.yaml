name: smoke
experiments: [scaling, netlib]
time_limit: 10
batch_seconds: 10
folder: null

seeds: 2
sizes:
  dense: [8, 16, 32]
  netlib: 3
