# What the study writes, and what the report says of it. No result stands here.
authors: Tito et al.
title: An analysis of subdural EEG parameters for epileptic seizure evaluation
question: >-
  Which of twelve parameters of the EEG, with one learned threshold, best tells the seconds of a
  seizure from the time around it?
choices: [radius, dimension, lag, max_lag, normalise, taper]
caveats:
  - The paper's subdural recordings are private, so no study here can replicate it.
  - The paper's "accuracy" may be plain or balanced, so a claim fails only if it fails under both.
    Plain accuracy depends on how much of the time is seizure; read it beside the score of the best
    constant answer.
  - The paper gives no radius, dimension or lag for the correlation integral. They are our choices,
    and its place in the ranking can depend on them.
headline: [over_splits, table3, detectors, agreement, sensitivity]
main_claims: [integral_accuracy, integral_best, no_transfer]
key_figures: [controls]
key_figures_on: chbmit-seizures
paper_items:  # every numbered table and figure of the paper
  - number: Table 1
    shows: The entries of a confusion matrix
    why_none: It defines terms and holds no result. Our confusion matrices are in confusion.tsv.
  - number: Table 2
    shows: Each patient's classifiers above 80% accuracy
    table: table2
    dataset: chbmit-seizures
    caption: >-
      Classifiers are numbered as in Table 3. In the paper, the correlation integral (6) is listed
      for six of the eight patients, and no classifier for all.
  - number: Table 3
    shows: The twelve parameters ranked by mean accuracy
    table: table3
    dataset: chbmit-seizures
    lead: true
    caption: >-
      Brackets give the paper's classifier numbers. Our rank and accuracy are from the paper's
      single split, with the SD across patients. The
      verdicts rest on the mean over all splits, given last with its 95% interval.
  - number: Figure 1
    shows: The accuracy of every classifier on every patient
    figure: fig1_accuracy_map
    dataset: chbmit-seizures
  - number: Figure 2
    shows: The correlation integral around three seizures
    figure: fig2_correlation_integral
    dataset: chbmit-onsets
    lead: true
  - number: Figure 3
    shows: The mean and SD of each patient's accuracies
    figure: fig3_patients
    dataset: chbmit-seizures
  - number: Figure 4
    shows: The mean and SD of each classifier's accuracy
    figure: fig4_classifiers
    dataset: chbmit-seizures
tables:
  over_splits: The parameters by mean accuracy over patients and splits, under each reading, with
    95% intervals. The verdicts rest on this table.
  controls: The correlation integral beside simpler measures and altered signals, with paired
    95% intervals.
  carried: Each patient's thresholds on each patient's test files, averaged over the splits.
  table2: Each patient's classifiers above 80% in the paper's split, best first, by accuracy and by
    balanced accuracy.
  table3: The parameters by mean accuracy across patients in the paper's split, with a 95% interval
    and the accuracy of never raising an alarm (`baseline`). In one split, an interval is Wilson's,
    counting each seizure and each other minute once, or the bootstrap's if that is wider.
  detectors: The paper's two best parameters, their combination, and a parameter chosen for each
    patient, in the paper's split, with 95% intervals and SzCORE event scores.
  agreement: Spearman's rho with the paper's Table 3 in the paper's split, its 95% interval, and
    its 95% range over the other splits.
  sensitivity: Each open choice varied alone in the paper's split, and what becomes of the
    correlation integral's place.
  ranking: The ranking in the paper's split by each measure, beside the paper's, and its range over
    the other splits.
  confusion: The confusion matrix and rates of every patient and classifier on the test files.
  events: SzCORE event scores of every classifier, for all patients together and for each. They
    are of raw one-second alarms, and mean little on short recordings.
  cuts: The threshold (`cut`) that each detector learned from the reference files.
  transfer: Every patient's detectors on every patient's test files, in the paper's split.
  patients: Each patient's files and seizures, and accuracy over the classifiers.
  split: Each recording's role in the paper's split, and where its labels come from.
  traces: The series of Figure 2.
figures:
  fig1_accuracy_map: >-
    Figure 1. Every classifier on every patient's test files, in the paper's split. A parameter
    that suited all patients would be a dark row. The last row is the score of never raising an
    alarm.
  fig2_correlation_integral: >-
    Figure 2. The correlation integral in the first patient's first three seizures, or in the first
    recordings of each class if no onset is marked.
  fig3_patients: >-
    Figure 3. The mean and SD of each patient's accuracies, and that mean against the score of
    never raising an alarm. A patient on the dotted line gains nothing from the average classifier.
  fig4_classifiers: >-
    Figure 4. The mean and SD of each classifier's accuracy across patients, beside the paper's
    Table 3. The best classifiers lie at the lower right. The panels' scales differ.
  ranking: >-
    Each parameter's mean accuracy over patients and splits, under both readings, in the order of
    the paper's Table 3. If that order held, our points would fall from top to bottom as the
    published ones do.
  transfer: >-
    Balanced accuracy of each patient's thresholds on each patient's test files, averaged over the
    splits. If thresholds did not carry over, the diagonal, which is the patient's own, would
    stand out.
  controls: >-
    What the correlation integral rests on. A control whose point lies on the method's line does as
    much as the method does. All of these controls are exploratory.
feature_set:
  settings: [passband, filter_order, radius, dimension, lag, max_lag, normalise, taper]
  stored: true
calibrated: true
jobs:
  features:
    settings: [passband, filter_order, controls, seed, radius, dimension, lag, max_lag, normalise,
      taper, sensitivity.radius, sensitivity.dimension, sensitivity.lag, sensitivity.max_lag,
      sensitivity.normalise, sensitivity.taper]
    mem_mb: {base: 800, per_mb: 1}
    runtime: {base: 5, per_mb: 0.01}
  tables:
    mem_mb: {base: 1000, per_file: 20}
    runtime: {base: 10, per_file: 1}
