executor: slurm
scheduler: greedy
keep-going: true
jobs: 100
# A job that fails is tried again with more memory and time.
retries: 2
latency-wait: 60
set-threads:
  hindcast: 2
  figures: 2
# These two work on clusters with and without accounting.
slurm-no-account: true
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 10
