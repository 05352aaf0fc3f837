# What the study writes, and what the report says of it. No result stands here.
authors: Yücel and Özgüler
title: Detection of epileptic indicators on clinical subbands of EEG
question: >-
  Does the way in which the gamma subband's recurrence rate grows with distance tell healthy,
  interictal and ictal EEG apart?
own_data: {source: bonn}
choices: [bins, settle, linear_region, k, standardise, zero_phase]
caveats:
  - The paper prints Cao's ratio upside down and applies its rule to E*. We follow Cao, and report
    what E* would vote.
  - The claims are measured by the paper's random draws, which take no account of who or where a
    recording is from. Our cross-validation and the controls hold each person or origin out whole.
  - The comparison with delay vector variance is with its published figure; we do not rerun it.
  - The controls were thought of after seeing the results on Bonn, and are exploratory.
headline: [controls, cross_validation, sensitivity, origins]
main_claims: [overall, ictal, interictal]
key_figures: [controls]
paper_items:  # every numbered table and figure of the paper
  - {number: Figure 1, shows: Mutual information against the lag, figure: fig1_mutual_information}
  - {number: Figure 2, shows: Recurrence plots at two thresholds, figure: fig2_recurrence_plots}
  - number: Figure 3
    shows: Recurrence rate against distance, and the fitted lines
    figure: fig3_recurrence_curves
    lead: true
  - {number: Figure 4, shows: The distribution of the three features, figure: fig4_features}
  - number: Figure 5
    shows: Success rate against the size of the training set
    figure: fig5_learning_curve
    lead: true
  - number: Section 4.2
    shows: The success rates, which the paper gives in its text
    table: learning_curve
    lead: true
    caption: >-
      The paper claims its rates past 20 training recordings a class, and the interictal rate at
      every size, so we judge the lowest. An origin is a set of related recordings.
tables:
  features: Each recording's lag, its vote for the dimension, and its line.
  origins: >-
    The recordings that are held out together. For Bonn, also each segment's closest partner and
    their correlation, and the largest with the others shifted in time.
  votes: Votes for each dimension by E1, by E2 and of white noise, with the quartiles of both ratios.
  learning_curve: >-
    Success rate by the paper's protocol, for each size of the training set. `mean` is of the first
    ten draws, and `judged` is of all.
  cross_validation: >-
    Repeated stratified cross-validation with 95% intervals, of the method and of its controls.
  confusion: The cross-validated confusion matrix.
  controls: The method with one thing taken away, and the paired difference that this makes.
  sensitivity: Each open choice varied alone, by the paper's protocol at the largest training set.
  mutual_information: The curve of Figure 1.
  subband: The subband of Figure 2.
  recurrence_curves: The curves of Figure 3.
figures:
  fig1_mutual_information: >-
    Figure 1. Mutual information between the subband and its past, for the recording of median ε₀
    in its group, and the lag chosen for every recording. The paper does not name its example.
  fig2_recurrence_plots: >-
    Figure 2. Recurrence plots of the first 300 delay vectors of the recording of median ε₀ in its
    group, at the paper's two thresholds.
  fig3_recurrence_curves: >-
    Figure 3. Recurrence curves of five recordings a group, at even ranks of ε₀. The logarithmic
    axis bends the
    fitted lines, and a change of amplitude only slides a curve along it.
  fig4_features: >-
    Figure 4. The three features of every recording, pair by pair. Points along one line mean that
    two features say the same.
  fig5_learning_curve: >-
    Figure 5. Success rates by the paper's protocol. Points and bars are its few random draws, and
    the claims are judged on the solid line.
  controls: >-
    Each control beside the method's own figure. A control that scores as the method does has taken
    away nothing that the method needs. The paired differences are in the table of controls.
  dimension_vote: >-
    Cao's ratios over all recordings, and the dimension that each ratio votes for. An E2 of 1 at
    every dimension is the mark of noise; compare the votes by E1 with those of white noise.
  cross_validation: >-
    The confusion matrix with each person or origin held out, and the success rates. Where the rate
    is higher with origins ignored, the method gains from having seen a recording's near copies.
  origins: >-
    Each recording's largest correlation with any other. Shifting the others in time keeps their
    spectra and removes any simultaneity, so the grey points show what chance gives.
feature_set:
  settings: [seconds, rate, lowpass, filter_order, zero_phase, wavelet, bins, max_lag, linear_region]
  constants: {dimension: 7}  # the paper's, since a vote would need all the recordings
calibrated: true
jobs:  # the two passes over the recordings are in workflow/rules/yucel.smk
  tables:
    passes: [embedding, recurrence]
    mem_mb: {base: 1000}
    runtime: {base: 10}
