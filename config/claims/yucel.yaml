# A class's rate is allowed 0.05: about two standard errors of a rate near 0.85 on 200 recordings.
# The simulated cohort's groups differ 2.5-fold in amplitude, so a working method separates them.
dimension:
  statement: The most voted embedding dimension is 7.
  published: 7
  decided_only_if: vote
  # Cao's ratios depend on the length of the series.
  needs: {seconds a recording: 23.5, independent cases a group: 10}
healthy:
  statement: Past 20 training recordings a class, 88% of healthy recordings are classified correctly.
  published: 0.88
  test: at least
  tolerance: 0.05
  holds_only_if: classifier
  needs: &past_20
    groups: healthy, interictal, ictal
    training recordings a class: 21
    independent cases a group: 10
  planted: &separable {statement: the groups are separable., test: at least, value: 0.9}
interictal:
  statement: About 72% of interictal recordings are classified correctly, at every size of the training set.
  published: 0.72
  test: at least
  tolerance: 0.05
  holds_only_if: classifier
  needs: *past_20
  headline: Interictal EEG recognised
  planted: *separable
ictal:
  statement: Past 20 training recordings a class, 94% of ictal recordings are classified correctly.
  published: 0.94
  test: at least
  tolerance: 0.05
  holds_only_if: classifier
  needs: *past_20
  headline: Ictal EEG recognised
  planted: *separable
level:
  statement: The mean success rate gains nothing from more than 20 training recordings a class.
  published: 0.0
  tolerance: 0.03
  decided_only_if: classifier
  needs:
    groups: healthy, interictal, ictal
    training recordings a class: 70
    independent cases a group: 10
overall:
  statement: The overall success rate, as the mean of the three classes, is about 85%.
  published: 0.85
  test: at least
  tolerance: 0.05
  holds_only_if: classifier
  needs: *past_20
  headline: Mean success rate
  planted: *separable
beats_dvv:
  statement: The method beats the 74.4% overall success published for delay vector variance.
  published: 0.744
  test: above
  holds_only_if: classifier
  needs: *past_20
