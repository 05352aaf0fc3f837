authors: A toy paper
title: Patients' EEG is larger
question: Is the standard deviation of patients' EEG larger than that of controls?
own_data: {source: bonn}
choices: [seconds]
caveats: []
headline: [amplitudes]
main_claims: [louder]
key_figures: []
paper_items:
  - {number: Figure 1, shows: The amplitude of each group, figure: amplitudes, lead: true}
tables:
  amplitudes: Each recording's standard deviation.
figures:
  amplitudes: Each recording's standard deviation, by group.
jobs:
  features:
    settings: [seconds]
    mem_mb: {base: 600, per_mb: 1}
    runtime: {base: 5}
  tables:
    mem_mb: {base: 600}
    runtime: {base: 5}
