# One Slurm array task per job. Add your site's hydra.launcher.partition and hydra.launcher.account.
defaults:
  - submitit_slurm

cpus_per_task: 1  # also each job's `threads`
mem_gb: 8
timeout_min: 30   # must exceed time_limit, with room for compiling kernels and for tracking
array_parallelism: 64
