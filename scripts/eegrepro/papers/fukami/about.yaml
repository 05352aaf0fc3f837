# What the study writes, and what the report says of it. No result stands here.
authors: Fukami et al.
title: Quantitative evaluation of EEG and epilepsy disease detection on hyperventilation test
question: >-
  Does the change in a band's amplitude during an activation test, measured by ranks, tell people
  with epilepsy from controls?
choices: [band_by, welch, cost, gamma, standardise, coverage, gap]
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
    No artefacts are rejected, as in the paper. Movement and muscle raise every band, so a difference
    in every band and electrode at once need not come from the brain.
  - The controls were thought of after seeing real results, so they are exploratory.
  - The paper gives no rule for its search and no settings for its SVM. Ours are in the config.
headline: [best, accuracy, controls]
key_figures: [controls, timing, accuracy]
tables:
  best: What the search chose, its accuracy by the paper's protocol and nested, and both p-values.
  accuracy: Each protocol on true and on shuffled labels, beside the published figure.
  controls: The nested accuracy of each control, and its paired difference from the method's.
  sensitivity: Each open choice varied alone; accuracies are means over the same draws.
  search: The t-test of every band, electrode and section, and its p corrected for the search.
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
    What the accuracy rests on. Each row tells the groups apart from an input other than the paper's
    Z. A control that reaches the method's line does as well without the brain's response; one that
    falls to chance has lost what the method uses.
  accuracy: >-
    What an accuracy is worth. Each protocol is run on the true labels, over many draws of the matched
    groups, and on shuffled labels. Chance is the grey distribution, wherever that lies.
  fig1_protocol: >-
    Figure 1. The reference and the sections compared with it, and how many people have each section
    at the electrode of Figure 3.
  fig2_scalp_maps: >-
    Figure 2. The groups' difference in the chosen band, section by section. Black electrodes have an
    uncorrected p below alpha. With no groups to compare, the maps show the mean Z.
  fig3_time_course: >-
    Figure 3. Mean Z in the chosen band and electrode, with 95% intervals. With no search, the place is
    the paper's, or failing that the one of the largest response.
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
    share of it (c). Where the groups part in (b), or in any channels that hold no EEG (d), suspect
    movement.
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
