louder:
  statement: Patients' EEG has a larger standard deviation than controls'.
  headline: Patients' EEG is larger
  published: 0.0
  test: above
  needs: {people a group: 3}
  planted: {statement: the patients' amplitude is doubled., test: above, value: 0.0}
