name: full
experiments: [scaling, netlib]
time_limit: 600
batch_seconds: 120
folder: null

seeds: 10
sizes:
  dense: [16, 32, 64, 128, 256, 512]
  netlib: null
