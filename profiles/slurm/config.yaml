# snakemake --workflow-profile profiles/slurm      (needs the `slurm` extra)
# Threads and memory come from the rules. Add slurm_account and slurm_partition if your site asks.
executor: slurm
jobs: 50
cores: 2  # the most that one job gets
latency-wait: 30
rerun-incomplete: true
default-resources:
  runtime: 60
