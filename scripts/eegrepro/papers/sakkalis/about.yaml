# What the study writes, and what the report says of it. No result stands here.
authors: Sakkalis et al.
title: Fourier, wavelet and ARMA biomarkers of controlled epilepsy in children
question: >-
  Does the band power of a time-varying ARMA model tell people with epilepsy from controls, on one
  channel of a normal-looking EEG, where Fourier and wavelet power do not?
choices: [state_noise, prior, settle, other_epochs, added_noise, common_floors, lowpass_cutoff]
caveats:
  - The paper's recordings of 40 children are private. Other people, recorded with other equipment,
    can test whether its result carries over, but not whether it was right.
  - ARMA power depends on the whole spectrum, so only data with the paper's 400 samples a second and
    200 Hz of bandwidth can test the claims on it.
  - An expert chose the paper's epochs by eye. Ours are the quietest by a rule that sees no labels.
  - The paper fixes the ARMA error variance at 1, so its ARMA power also measures how predictable a
    signal is. The controls show how far white noise or a filter alone moves it. They were thought
    of after seeing real results, and cannot show that the paper's groups differed in either.
  - The paper records 30 electrodes and reports 27, without naming the other three. We use every
    channel that all recordings share.
main_claims: [arma_best, arma_most]
key_figures: [noise_floor]
key_figures_on: eegmat
headline: [best, significance, noise_floor_summary, controls]
paper_items:  # every numbered table and figure of the paper
  - {number: Figure 1, shows: The electrodes, figure: fig1_montage}
  - number: Figure 2
    shows: The two approaches, as a flow chart
    why_none: It is a diagram of the method, and shows no data.
  - number: Figure 3
    shows: The ARMA spectrum over time at four orders
    figure: fig3_orders
    dataset: eegmat
  - {number: Figure 4, shows: Maps of the t-test's p-values, figure: fig4_p_values, dataset: guinea-bissau}
  - number: Figure 5
    shows: Maps of the accuracies above 65%
    figure: fig5_accuracy_maps
    dataset: guinea-bissau
    lead: true
  - number: Figure 6
    shows: Accuracy, sensitivity and specificity at rest
    figure: fig6_rest_scores
    dataset: guinea-bissau
  - number: Figure 7
    shows: The same during subtraction
    figure: fig7_task_scores
    dataset: guinea-bissau
  - {number: Figure 8, shows: The distribution of delta power at Cz, figure: fig8_distributions, dataset: guinea-bissau}
  - number: Figure 9
    shows: The distribution of each band's power at FCz
    figure: fig9_band_distributions
    dataset: guinea-bissau
  - number: Section 3
    shows: The best accuracies, which the paper gives in its text
    table: best
    dataset: guinea-bissau
    lead: true
    caption: >-
      Each method's best channel and band, leaving one person out. The last two columns allow for
      the search. Data with less than the paper's bandwidth cannot test its figure.
tables:
  scores: >-
    The t-test, the leave-one-out accuracy and the AUC of every condition, method, channel and band,
    with the paper's tests of normality (in classes of eight or more) and of equal variance. A
    difference is patients less controls, or the second condition less the first. The p-values are
    corrected over one method's features: by Holm, by Benjamini and Hochberg, and by shuffled labels.
    Where classes do not differ, leave-one-out accuracy can fall to 0, but the AUC cannot.
  best: >-
    Each method's best channel and band: its accuracy as the paper would report it, its AUC, and the
    accuracy when the choice is made inside the cross-validation. That one's interval leaves out the
    luck of the choice, so go by the permutation p.
  significance: >-
    How many pairs of a channel and a band pass the paper's p < 0.1, and 0.05 after correction; the
    share of tests that reject normality and equal variance; and the best score with shuffled labels.
  controls: >-
    What noise or a low-pass does to healthy people's ARMA power, which other methods it misleads,
    whether it spares what scored least in the paper, and what else tells patients from controls.
  sensitivity: >-
    ARMA accuracy with the order, the state noise, the prior and the error variance varied alone.
    Each AUC is taken in its better direction, so `mean_auc` exceeds 0.5 by chance.
  stability: >-
    The study repeated on each person's next quietest epochs. `same_cell` is the accuracy there of
    the first epoch's best feature, and `correlation` the median correlation with that epoch.
  noise_floor: >-
    Accuracy between random halves of the healthy people when one half gets white noise, by band.
    `low` and `high` span 95% of the splits.
  noise_floor_summary: >-
    Mean accuracy, from delta to gamma1, between random halves of the healthy people when one half
    gets white noise of this standard deviation. Chance is 0.5.
  floor_sweep: >-
    The same mean accuracy, when both halves first get a common floor of white noise. `own_floor` is
    the SD of white noise as strong as the top tenth of the recordings' own spectrum.
  lowpass: >-
    Accuracy between those halves, by band, when one is low-passed: after both are given a floor of
    white noise, and with nothing added.
  epochs: Which epochs were used, and how each was chosen.
  channels: The channels that were analysed.
  biomarkers: Every person's log10 band power, by method and channel.
  distributions: The biomarkers of Figures 8 and 9.
  time_frequency: The spectra of Figure 3.
figures:
  fig1_montage: Figure 1. The electrodes that were analysed, seen from above.
  fig3_orders: >-
    Figure 3. The ARMA spectrum over time at each model order, for the person of median ARMA power
    at rest, at Cz or else the first channel. The paper does not name its example.
  fig4_p_values: >-
    Figure 4. Uncorrected p-values of the t-test, blank above 0.1 as in the paper. Each electrode
    colours the area nearest to it. Filled electrodes stay below 0.05 after Holm's correction over a
    method's channels and bands.
  fig5_accuracy_maps: >-
    Figure 5. Leave-one-out accuracy, blank up to 0.65 as in the paper. Filled electrodes beat the
    best channel and band of 95% of label permutations.
  fig6_rest_scores: >-
    Figure 6. Accuracy, sensitivity and specificity of every channel in the first comparison, which
    in the paper is at rest. Where two means nearly coincide, leaving one out scores far below
    chance; the table of scores gives the AUC, which does not.
  fig7_task_scores: Figure 7. The same in the second condition, named above it. The paper's is subtraction.
  fig8_distributions: Figure 8. Delta power at Cz, or a nearby electrode, by each method.
  fig9_band_distributions: >-
    Figure 9. Each band's power at FCz, or a nearby electrode, by each method. Every density is
    drawn to the same height.
  noise_floor: >-
    Healthy people at rest are split at random, and we give one half more white noise or, where the
    rate allows, a low-pass. Anything above chance is that accident of recording, and not disease.
    Each line is the mean from delta to gamma1 on one noise floor: the recordings' own, or one that
    we gave both halves first. The low-pass is shown alone, and after noise that we added for it to
    remove. Bars hold 95% of the splits. It does not show that any real groups differ in these ways.
  controls: >-
    Each control beside the figure that it is compared with. The first panel gives each accident of
    recording to half of the healthy people. The next keep one accident, and change the method or
    look where the paper's groups differed least. Where there are patients, the last ask what else
    tells them from controls.
  selection: >-
    Each method's best channel and band, as the paper would report it and as chosen inside the
    cross-validation. The crosses show what the same search scores on shuffled labels. The intervals
    leave out the luck of the choice, and are too narrow where no channel and band stand out.
  robustness: >-
    Accuracy in the first comparison as each choice is varied alone: the mean from delta to gamma1,
    and that of the best channel and band.
feature_set:
  settings: [seconds, order, state_noise, prior]
calibrated: true
jobs:
  features:
    settings: [seconds, rate, marks, settle, epoch_mark, other_epochs, order, state_noise, prior,
      orders, state_noises]
    mem_mb: {base: 600, per_mb: 1}
    runtime: {base: 10, per_mb: 0.04}
  tables:
    mem_mb: {base: 1000, per_file: 200}
    runtime: {base: 10, per_file: 5}
