# What the study writes, and what the report says of it. No result stands here.
authors: Seizure detection
title: The papers' features as seizure detectors, under SzCORE's protocol
question: >-
  With the same classifier, folds and smoothing, which features find seizures in continuous EEG, in
  a known patient and in a new one?
choices: [detector, penalty, smoothing, fewest_hours, predict]
caveats:
  - This is a comparison of features. It is not a medical device, and not for diagnosis.
  - >-
    On clips cut around seizures, almost any alarm falls within SzCORE's tolerance, so the event
    sensitivity says little there. The AUC and the balanced accuracy do not have this fault.
  - >-
    The intervals count each patient once, leave out the variation between training sets, and are
    not corrected for the number of differences.
headline: [ranking]
key_figures: [controls]
paper_items:
  - {shows: Each feature set as a detector, figure: ranking, dataset: chbmit-seizures, lead: true}
also_writes: ["results/detection/{dataset}/szcore"]
tables:
  ranking: >-
    Means over patients. Scope `own` trains on a patient's earlier seizures, and `others` on other
    patients. The AUC, with its 95% interval, and the balanced accuracy are over seconds; the next
    four are SzCORE's event scores; `delay` is the median, in seconds. The note says why a score is
    empty.
  differences: The paired difference between each two sets, with its 95% interval over patients.
  patients: Each patient's scores, and the median seconds of smoothing that their folds chose.
  tradeoff: Sensitivity and false alarms a day as the learned threshold is shifted, in log odds.
  controls: What the detector's AUC rests on, with paired differences.
  detections: The detector's alarms in SzCORE's columns, for each scope and for `predict`. Each starts with the first second that raised it.
  marks: The marked seizures of the recordings that each scope tests, in the same columns.
  timeline: The detector's highest score less its threshold, in each of about 5,000 steps through the dataset.
  predicted: The same for the dataset that `predict` names.
figures:
  ranking: >-
    Each feature set's AUC over seconds: the mean with its 95% interval, above each patient's own.
    Chance is 0.5.
  patients: >-
    The same patient by patient. A dark row is a patient whom no features serve, and a dark column
    a set that serves nobody. A patient's row is blank in a scope that could not test them.
  tradeoff: >-
    Seizures found against false alarms, as the threshold moves. The marker is the threshold that
    training chose. Up and to the left is better. Alarms under 90 s apart count once, so at a low
    threshold the count can fall again.
  timeline: >-
    Each recording's marked seizures, the detector's score less its threshold, and its alarms below.
    Where a row holds several recordings they stand side by side, parted by a line, and the time
    between them is left out. A patient's recordings up to their first seizure have no `own` score.
  predicted: The score and alarms of the detector in the dataset that `predict` names.
  controls: >-
    The detector's AUC beside each control. Random numbers should score 0.5. A high score for the
    position shows that the seizures lie at similar places in their files, as they do in clips.
