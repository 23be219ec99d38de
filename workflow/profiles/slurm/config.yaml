# pvcool run --profile slurm
# Each rule derives its memory and runtime from the study, and asks for more on a retry.
executor: slurm
jobs: 100 # in the queue at once
cores: 8 # for one batch of sites, at most
local-cores: 1 # downloads stay on the submitting node
retries: 2
keep-going: true
latency-wait: 60 # seconds for a file to show on a shared file system
