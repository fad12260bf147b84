name: default
experiments: [scaling, netlib]
time_limit: 60
batch_seconds: 45
folder: null

seeds: 5
sizes:
  dense: [16, 32, 64, 128, 256]
  netlib: 60
