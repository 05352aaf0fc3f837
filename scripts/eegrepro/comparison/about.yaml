# What the study writes, and what the report says of it. No result stands here.
authors: Common ground
title: The papers' features on one task, under one protocol
question: >-
  With the same epochs, folds and candidate classifiers, and every choice made inside the training
  folds, whose features separate the groups best, and does pooling them help?
choices: [mark, settle, seconds, contrast, folds, repeats, inner_folds]
caveats:
  - Most of these features were proposed for another task. A low rank here refutes no paper.
  - >-
    The intervals count each person once, and leave out the variation between training sets. A
    difference whose interval only just misses 0 may well be chance.
headline: [ranking, differences]
key_figures: [controls]
paper_items:
  - {shows: Each feature set under one protocol, figure: ranking, dataset: bonn, lead: true}
tables:
  ranking: >-
    Accuracy with its 95% interval. The classifier named is the one that the inner folds chose most
    often, and `chosen` is its share of the outer folds. `count` is the number of features.
  differences: The paired difference in accuracy between each two sets, with its 95% interval.
  controls: What the pooled score rests on, with paired differences where the task is the same.
figures:
  ranking: >-
    Each set's accuracy, and how far it is behind the highest. Bonn's published figure is that of
    Ullah et al. 2018, whose folds did not keep related recordings together.
  controls: >-
    The pooled features' score beside each control. A control that reaches it shows that the score
    needs no more than that control has.
