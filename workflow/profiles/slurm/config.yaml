# snakemake --profile workflow/profiles/slurm       (docs/cluster.md has the details)
executor: slurm
jobs: 50
retries: 2 # a simulation's memory and time grow with each attempt
keep-going: true
latency-wait: 30 # shared file systems can be slow to show a new file

# A batch of runs takes a second or two, far less than SLURM needs to start a job. So ten batches
# share a job and run in it one after the other. Memory and time limits come from the rules.
cores: 1
local-cores: 2
groups:
  simulate_runs: runs
group-components:
  runs: 10

# squeue works with or without accounting, if the cluster's MinJobAge is above 180 s, the longest
# that the plugin waits between checks. With accounting, sacct is the safer choice.
slurm-status-command: squeue
slurm-init-seconds-before-status-checks: 5

# Uncomment if your cluster has no default account or partition.
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
