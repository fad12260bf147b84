# Each rule states its own threads, memory and run time.
executor: slurm
jobs: 100
latency-wait: 60
# A job that runs out of time or memory gets more, and keeps the runs that it had finished.
retries: 2
keep-going: true
rerun-incomplete: true
# squeue works on every cluster; sacct needs an accounting database.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
