# Give your account and partition as you would any resource; see docs/cluster.md.
executor: slurm
jobs: 100
retries: 2  # each retry gets more memory and time: `attempt` counts from 1
latency-wait: 60
show-failed-logs: true

default-resources:
  mem_mb: 1000 * attempt
  runtime: 10 * attempt

# Slurm is polled only every 40 to 180 s, so a study's short jobs share submissions.
groups:
  yucel_embedding_features: embedding
  yucel_recurrence_features: recurrence
  yucel_tables: yucel
  yucel_figures: yucel
group-components:
  embedding: 2
  recurrence: 2
