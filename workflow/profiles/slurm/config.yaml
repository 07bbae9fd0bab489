# Jobs go to Slurm with the threads, memory and run time that their rules declare. See docs/how-to/cluster.md.
executor: slurm
jobs: 100
latency-wait: 60  # shared file systems show a new file late
# Most clusters also want to know who pays, and where to run:
# default-resources:
#   slurm_account: my_account
#   slurm_partition: my_partition
