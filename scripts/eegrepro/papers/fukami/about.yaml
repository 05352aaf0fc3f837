# What the study writes, and what the report says of it. No result stands here.
authors: Fukami et al.
title: Quantitative evaluation of EEG and epilepsy disease detection on hyperventilation test
question: >-
  Does the change in a band's amplitude during an activation test, measured by ranks, tell people
  with epilepsy from controls?
choices: [time_constant, band_by, welch, cost, gamma, standardise, coverage, gap]
caveats:
  - >-
    We found no open hyperventilation data with both patients and controls. Eye opening tests the
    method, and not the claim on theta at Cz.
  - >-
    The paper's search sees the people who are then classified, so its protocol scores above a half
    on groups that do not differ. Read an accuracy against the shuffled labels, or read the nested one.
  - >-
    The shuffles are of this cohort. What chance would score on the paper's own depends on its size
    and on how alike its electrodes and sections are.
  - >-
    No artefacts are rejected and the spectra have no taper, as in the paper. So large slow waves
    leak into every band, and a difference in a band need not come from its own frequencies.
  - The controls were thought of after seeing real results, so they are exploratory.
  - The paper gives no rule for its search and no settings for its SVM. Ours are in the config.
headline: [best, accuracy, controls]
main_claims: [accuracy, beats_chance]
key_figures: [controls]
paper_items:  # every numbered figure of the paper, which has no table, and the results in its text
  - {number: Figure 1, shows: The reference and the sections of the test, figure: fig1_protocol}
  - number: Section 3
    shows: The search for the best band, electrode and period
    table: best
    lead: true
    caption: >-
      The last column counts the same choice in random halves of the people. A section is named by
      its end. Only a hyperventilation test need agree with the paper.
  - {number: Figure 2, shows: The electrodes at which the groups differ, figure: fig2_scalp_maps}
  - number: Figure 3
    shows: Each group's Z over the test, in the best band and electrode
    figure: fig3_time_course
    lead: true
  - {number: Figure 4, shows: The t-test's p over the test, figure: fig4_p_values}
  - number: Section 4
    shows: The accuracy of the SVM
    table: accuracy
    lead: true
    caption: >-
      Accuracy on matched groups, with its 95% interval. Shuffled labels give groups that do not
      differ.
  - {number: Figure 5, shows: Z beside the spectrum and the amplitude ratio, figure: fig5_indices}
tables:
  best: >-
    What the search chose, its accuracy by the paper's protocol and nested, and both p-values.
    `accuracy` and `p_permutation` are of the first draw, and `nested_accuracy` is of all.
  accuracy: Each protocol on true and on shuffled labels, beside the published figure.
  controls: >-
    The nested accuracy of each control, and its paired difference from the method's; and the share
    of 30 to 40 Hz that leaks in from slow waves.
  sensitivity: >-
    The taper, the filters and each open choice varied alone. Accuracies are means over the same
    draws.
  search: >-
    The t-test of every band, electrode and section, as patients less controls, and its p corrected
    for the search.
  stability: How often each choice is made in random halves of the cohort.
  runs: The accuracy of every draw and of every shuffle.
  cohort: Whether each recording was used, and what it lacks.
  z: Each person's Z in every band, electrode and section.
  time_courses: Each group's mean Z with its 95% interval.
  spectra: The curves of Figure 5.
  timing: The chosen band's amplitude around the start of the test.
  reaction: That change as a broadband level and the band's share of it, beside any control channels.
figures:
  controls: >-
    Each accuracy is of the same analysis on another input. A control that reaches the method's line
    tells the groups apart as well, which need not be by the same cause. The shares say how much of
    the power at 30 to 40 Hz is leakage from slow waves.
  accuracy: >-
    What an accuracy is worth. Each protocol is run on the true labels, over many draws of the matched
    groups, and on shuffled labels. Chance is the grey distribution, wherever that lies. The paper
    classified 46 people after a search of 1520 t-tests.
  fig1_protocol: >-
    Figure 1. The reference and the sections compared with it, and how many people have each section
    at the electrode of Figure 3.
  fig2_scalp_maps: >-
    Figure 2. The groups' difference in the chosen band, section by section. Black electrodes have an
    uncorrected p below alpha. With no groups to compare, the maps show the mean Z.
  fig3_time_course: >-
    Figure 3. Mean Z with 95% intervals, where the search chose; with no search, where the paper
    did, or where the response is largest.
  fig4_p_values: >-
    Figure 4. The t-test's p in the chosen band and electrode, as the paper gives it and corrected for
    the search over all bands, electrodes and sections.
  fig5_indices: >-
    Figure 5. Amplitude, its ratio to the reference, and Z, in the chosen electrode and period: means
    over people with 95% intervals. The band is shaded.
  search: Everything that the search saw, with its choice outlined.
  timing: >-
    The start of the test at the chosen electrode, in steps of 5 s: geometric means over people with
    95% intervals. The band's amplitude (a) is split into the broadband level (b) and the band's
    share of it (c). Where the groups part in (b), the change is not that band's alone. Panel (d)
    shows any channels that hold no EEG.
feature_set:
  settings: [section, max_frequency, bands]
calibrated: true
jobs:
  features:
    settings: [section, reference, phases, gap, sensitivity.gap, sham_onsets, control_channels,
      max_frequency, taper, high_pass, time_constant, sensitivity.taper, sensitivity.high_pass,
      sensitivity.time_constant]
    mem_mb: {base: 600, per_mb: 1}
    runtime: {base: 5, per_mb: 0.02}
  tables:
    mem_mb: {base: 1000}
    runtime: {base: 10, per_file: 2}
