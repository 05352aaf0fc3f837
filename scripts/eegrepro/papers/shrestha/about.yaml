# What the study writes, and what the report says of it. No result stands here.
authors: Shrestha et al.
title: Analysis of EEG signal of specific epileptic patient prior to its occurrence
question: Does a burst of wavelet energy above 16 Hz come before a patient's seizures, and only then?
own_data: {source: chbmit, patients: [chb01]}
choices:
  [factor, seconds, leads_needed, bands_needed, background, horizon, longest_horizon, time_of_day,
   margin, recovery]
caveats:
  - The paper judges its pattern by eye. We try many rules for it and judge each file by the one that
    does best on the others, but a pattern that no threshold on energy describes would escape them all.
  - Muscle fills the same bands. Our controls can show that a burst has a flat spectrum or lies on
    the outer leads, as muscle's would, but neither that it is muscle nor that it is not.
  - Seizures of one patient count as independent cases, so a verdict speaks of these patients alone.
main_claims: [accuracy, table2_ppv]
key_figures: [time_of_day]
headline: [table3, tuning, precedence]
also_writes: [results/shrestha/audit.tsv, "results/shrestha/{dataset}/szcore"]
paper_items:  # every numbered table and figure of the paper
  - number: Table I
    shows: The six frequency bands
    why_none: It defines the bands and holds no result. It is `BANDS` in method.py.
  - number: Table II
    shows: Each file's seizure and pattern
    table: table2
    dataset: chb01
    lead: true
    caption: >-
      The paper saw 23 leads. Our pattern is a burst before the onset, or anywhere in a seizure-free
      file. Its constants are chosen on the other files, or fixed where those are too few.
  - number: Table III
    shows: The counts of right and wrong answers
    table: table3
    dataset: chb01
    lead: true
    caption: >-
      The rates follow the paper's own definitions. Its Table III enters six false alarms as misses.
      Its Table II marks chb01_21 Absent, although that holds a seizure, has the pattern in the
      text, and is a hit in Table III.
  - {number: Figure 1, shows: The scaling function of db8, figure: fig1_scaling_function}
  - {number: Figure 2, shows: The wavelet function of db8, figure: fig2_wavelet_function}
  - {number: Figure 3, shows: One lead of a file with a seizure, figure: fig3_signal}
  - {number: Figure 4, shows: The energy from 0 to 4 Hz, figure: fig4_band1}
  - {number: Figure 5, shows: The energy from 4 to 8 Hz, figure: fig5_band2}
  - {number: Figure 6, shows: The energy from 8 to 16 Hz, figure: fig6_band3}
  - {number: Figure 7, shows: The energy from 16 to 32 Hz, figure: fig7_band4}
  - number: Figure 8
    shows: The energy from 32 to 64 Hz
    figure: fig8_band5
    dataset: chb01
    lead: true
    caption: >-
      The paper shows chb01_03; without it we show the first file with a seizure. Marks are the
      fixed rule's bursts, which need all three top bands.
  - {number: Figure 9, shows: The energy from 64 to 128 Hz, figure: fig9_band6}
tables:
  table2: >-
    Table II. Each recording's annotation (`exact`) and our answers, beside the paper's on chb01.
    `held_out` is the answer that is judged. The others are the fixed rule's, and `pattern` has the
    seizure left in.
  table3: >-
    Table III by the fixed rule, and with constants chosen on the other files (`held_out`). Claims are
    judged on `before_onset_held_out`; `pre_onset` cuts the seizure-free files to the same lengths.
  tuning: >-
    Accuracy with 95% intervals, for the fixed constants, the best of the sweep in hindsight, and
    the best on the other recordings, with its permutation test.
  precedence: >-
    The share of seizures with a burst in the `horizon` seconds before them, against matched
    seizure-free stretches and a random alarm. A row with no horizon looks back to the file's start.
    The `low` bands are 0 to 16 Hz. The p-values are one-sided, and not corrected for the rows.
  controls: The method again with one thing changed, beside its own figure.
  time_of_day: The fixed rule's alarms outside seizures and their aftermath, in each hour of the day.
  table2_clock: The paper's Table II, with the time at which each file was recorded.
  seizures: >-
    The seconds `watched` before each seizure, the fixed rule's bursts in them, and the seconds from
    the first alarm (`lead_time`) and the last to the onset.
  sweep: Every combination of the rule's constants, with counts of whole files and three accuracies.
  event_scores: >-
    The fixed rule's bursts, scored as seizure detections by the SzCORE rules, under which one over
    30 s before an onset is a false alarm.
  detections: Those bursts in SzCORE's columns, with each recording's subject and start.
  wavelet: The curves of Figures 1 and 2.
  example: The curves of Figures 3 to 9.
figures:
  fig1_scaling_function: Figure 1. The scaling function.
  fig2_wavelet_function: Figure 2. The wavelet function.
  fig3_signal: >-
    Figure 3. One lead of one recording. The marks above it are the fixed rule's bursts, for which all
    leads are used.
  fig4_band1: Figure 4. That lead's energy from 0 to 4 Hz, as the mean squared coefficient.
  fig5_band2: Figure 5. Its energy from 4 to 8 Hz.
  fig6_band3: Figure 6. Its energy from 8 to 16 Hz.
  fig7_band4: Figure 7. Its energy from 16 to 32 Hz.
  fig8_band5: Figure 8. Its energy from 32 to 64 Hz.
  fig9_band6: Figure 9. Its energy from 64 to 128 Hz.
  timeline: >-
    The start of every burst that the fixed rule finds, and each annotated seizure. If the paper is
    right, bursts stand to the left of each seizure, and the other rows are nearly empty.
  precedence: >-
    How often a stretch holds a burst, with 95% intervals; the numbers above count the seizures.
    "File" looks back to the file's start, and is what claims are judged on. A burst that warns of a
    seizure lifts the circles above the squares.
  time_of_day: >-
    The paper's own Table II on the patient's clock and, where the recordings have start times, the
    fixed rule's alarms in each hour of the day. See whether false alarms gather at certain hours or
    in one night; the clock alone cannot say why.
  controls: >-
    Each control beside the method. Broadband muscle vanishes when flat-spectrum windows are dropped.
    A burst that only the outer leads show may be muscle, or come from the lobes under them.
  sweep: >-
    What the rule's constants change, with a line for each combination of length, bands and leads.
    The baseline is the commoner answer in (a) and (b), and no difference in (c).
feature_set:
  settings: [wavelet, window, step]
  stored: true
calibrated: true
jobs:
  features:
    settings: [wavelet, window, step, figure_lead]
    mem_mb: {base: 600, per_mb: 1}
    runtime: {base: 5, per_mb: 0.001}
  tables:
    mem_mb: {base: 600, per_file: 5}
    runtime: {base: 5, per_file: 0.1}
