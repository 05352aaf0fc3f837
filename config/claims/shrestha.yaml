# A rate is allowed 0.05, which is two of the paper's 41 files. A difference between shares of
# seizures is allowed 0.15, which is one of its seven. Printed numbers are allowed their rounding.
#
# The abstract puts the burst in two bands, and chb01's earliest seizure comes five minutes into its
# file. With fewer than five cases, not even a clean sweep beats a coin at p < 0.05.
accuracy:
  statement: A burst before the onset tells files with a seizure from files without one with 85.37% accuracy.
  published: 0.8537
  test: at least
  tolerance: 0.05
  holds_only_if: files
  headline: Accuracy on files
  needs: &needs_files
    of the paper's three top bands: 2
    minutes before the median onset: 5
    files with signal before a seizure: 5
    seizure-free files: 5
  planted: &files {statement: which files hold a burst., test: at least, value: 1.0, tolerance: 0.001}
ppv:
  statement: >-
    The PPV is 100%: every file with a burst holds a seizure or, as Table III counts it, every
    seizure file has a burst before the onset.
  published: 1.0
  test: at least
  tolerance: 0.05
  holds_only_if: files
  needs: *needs_files
  planted: *files
npv:
  statement: >-
    The NPV is 82.35%: so many files without a burst hold no seizure or, as Table III counts it, so
    many seizure-free files have no burst.
  published: 0.8235
  test: at least
  tolerance: 0.05
  true_when_overstated: true  # 35 of the 42 files are seizure-free, so any real effect gives this NPV
  holds_only_if: files
  needs: *needs_files
  planted: *files
same_files:
  statement: The burst shows in the files that Table II names, and in no others.
  published: 1.0
  test: at least
  tolerance: 0.05
  holds_only_if: Table II
  needs: {patient: the whole of chb01}
pre_onset_accuracy:
  statement: That accuracy is reached against seizure-free stretches as long as those before the onsets.
  published: 0.8537
  test: at least
  tolerance: 0.05
  holds_only_if: equal lengths
  needs: *needs_files
  planted: &seizures {statement: which seizures follow a burst., test: at least, value: 1.0, tolerance: 0.001}
every_seizure:
  statement: A burst comes before every seizure.
  published: 1.0
  test: at least
  tolerance: 0.15
  holds_only_if: timing
  headline: Seizures that follow a burst
  needs: &needs_matches
    of the paper's three top bands: 2
    minutes before the median onset: 5
    seizures with a matched stretch: 5
  planted: *seizures
precedes:
  statement: A burst is likelier before a seizure than in as much seizure-free signal at that time of day.
  published: 0.0
  test: above
  holds_only_if: timing
  needs: *needs_matches
  planted: &ahead {statement: most bursts come before a seizure., value: 0.0, test: above}
beats_random:
  statement: The burst warns of more seizures than a random alarm of the same rate would.
  published: 0.0
  test: above
  holds_only_if: timing
  needs: *needs_matches
  planted: *ahead
low_bands:
  statement: Below 16 Hz, a burst is no likelier before a seizure than at other times.
  published: 0.0
  tolerance: 0.15
  decided_only_if: timing
  needs: *needs_matches
  # So few seizures cannot show that there is no excess, but can rule out the one planted above 16 Hz.
  planted: {statement: the bursts lie above 16 Hz., value: 1.0, test: below}

table3_rates:
  statement: Table III's counts give the stated PPV, NPV and accuracy.
  published: 100.00%, 82.35%, 85.37%
  printed: true
table2_counts:
  statement: Table II's rows add up to Table III.
  published: TP 7, FP 0, TN 28, FN 6
  printed: true
table2_accuracy:
  statement: Table II's rows give the stated accuracy.
  published: 0.8537
  tolerance: &rounding 0.00005
  printed: true
table2_ppv:
  statement: Table II's rows give the stated PPV.
  headline: PPV from its own Table II
  published: 1.0
  tolerance: *rounding
  printed: true
table2_npv:
  statement: Table II's rows give the stated NPV.
  published: 0.8235
  tolerance: *rounding
  printed: true
files:
  statement: There are 41 files of this patient.
  published: 41
  printed: true
seizure_files:
  statement: Table II marks the seven seizure files that the text names.
  published: 7
  printed: true
official_accuracy:
  statement: The reported pattern has the stated accuracy against the database's annotations.
  published: 0.8537
  tolerance: *rounding
  printed: true
