# Give your account and partition as you would any resource; see docs/cluster.md.
executor: slurm
jobs: 100
retries: 2  # each retry gets more memory and time: `attempt` counts from 1
latency-wait: 60
show-failed-logs: true

# Memory in MB is at least twice what was measured, and time in minutes four times; see
# docs/cluster.md. A feature job grows with its files: text is read whole, and features are held
# until they are written. A tables job has one input a batch. Every rule is named, since a
# user's --default-resources would replace any defaults given here.
set-resources:
  yucel_embedding_features:
    mem_mb: (600 + input.size_mb) * attempt
    runtime: 10 * attempt
  yucel_recurrence_features:
    mem_mb: (600 + input.size_mb) * attempt
    runtime: 10 * attempt
  shrestha_features:
    mem_mb: (600 + input.size_mb) * attempt
    runtime: (5 + input.size_mb / 1000) * attempt
  tito_features:
    mem_mb: (800 + input.size_mb) * attempt
    runtime: (5 + input.size_mb / 100) * attempt
  fukami_features:
    mem_mb: (600 + input.size_mb) * attempt
    runtime: (5 + input.size_mb / 50) * attempt
  sakkalis_features:
    mem_mb: (600 + input.size_mb) * attempt
    runtime: (10 + input.size_mb / 25) * attempt
  comparison_features:
    mem_mb: (600 + input.size_mb) * attempt
    runtime: (10 + input.size_mb / 25) * attempt
  shrestha_tables:
    mem_mb: (600 + 5 * len(input)) * attempt
    runtime: (5 + len(input) / 10) * attempt
  tito_tables:
    mem_mb: (1000 + 20 * len(input)) * attempt
    runtime: (10 + len(input)) * attempt
  fukami_tables:
    mem_mb: 1000 * attempt
    runtime: (10 + 2 * len(input)) * attempt
  comparison_tables:
    mem_mb: (500 + 300 * threads) * attempt
    runtime: (10 + 5 * len(input) / threads) * attempt
  yucel_tables: &short
    mem_mb: 1000 * attempt
    runtime: 10 * attempt
  sakkalis_tables: *short
  yucel_figures: *short
  shrestha_figures: *short
  tito_figures: *short
  fukami_figures: *short
  sakkalis_figures: *short
  comparison_figures: *short

# Slurm is polled only every 40 to 180 s, so short jobs share submissions: a study's figures follow
# its tables, and feature jobs go in pairs.
groups:
  yucel_embedding_features: yucel_embedding_features
  yucel_recurrence_features: yucel_recurrence_features
  shrestha_features: shrestha_features
  tito_features: tito_features
  fukami_features: fukami_features
  sakkalis_features: sakkalis_features
  comparison_features: comparison_features
  yucel_tables: yucel
  yucel_figures: yucel
  shrestha_tables: shrestha
  shrestha_figures: shrestha
  tito_tables: tito
  tito_figures: tito
  fukami_tables: fukami
  fukami_figures: fukami
  sakkalis_tables: sakkalis
  sakkalis_figures: sakkalis
  comparison_tables: comparison
  comparison_figures: comparison
group-components:
  yucel_embedding_features: 2
  yucel_recurrence_features: 2
  shrestha_features: 2
  tito_features: 2
  fukami_features: 2
  sakkalis_features: 2
  comparison_features: 2
