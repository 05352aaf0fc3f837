# The accuracy is allowed 0.07, one standard error of a rate near 0.72 on 46 people. Each end of the
# period is allowed one section. A simulated cohort with other options plants other values.
# Ten people a group are the fewest on which the halves of the cohort can still be searched, and
# ten electrodes are half of the paper's.
band:
  statement: Patients and controls differ most in the theta band.
  published: theta
  decided_only_if: classifier
  needs:
    protocol: hyperventilation
    people a group: 10
    bands: [delta, theta, alpha, beta, gamma]
  planted: {statement: the patients' rise is in one band., value: theta}
electrode:
  statement: The best electrode is Cz.
  published: Cz
  decided_only_if: classifier
  needs:
    protocol: hyperventilation
    people a group: 10
    electrodes: [Cz]
    electrodes to choose from: 10
  planted: {statement: the rise is at one electrode., value: Cz}
period_start:
  statement: The best period starts 60 s into hyperventilation, with the section HV 1:30.
  published: 60
  tolerance: 30
  decided_only_if: classifier
  needs: {protocol: hyperventilation, people a group: 10, sections: [HV 1:30]}
  planted: {statement: the rise starts at a set time., value: 60, tolerance: 30}
period_end:
  statement: The best period ends 330 s after hyperventilation starts, with the section POST HV 1:30.
  published: 330
  tolerance: 30
  decided_only_if: classifier
  needs:
    protocol: hyperventilation
    people a group: 10
    sections: [POST HV 1:30]
    length of the test: 240 s
  planted: {statement: the rise ends at a set time., value: 330, tolerance: 30}
theta_at_cz:
  statement: In that period, theta Z at Cz is higher in patients than in controls.
  published: 0.0
  test: above
  decided_only_if: theta at Cz
  needs: &theta_at_cz
    protocol: hyperventilation
    people a group: 10
    bands: [theta]
    electrodes: [Cz]
  planted: {statement: the patients' theta rises at Cz., value: 0.0, test: above}
accuracy:
  statement: A Gaussian SVM on the best place, with leave-one-out on matched groups, is 71.7% accurate.
  published: 0.717
  test: at least
  tolerance: 0.07
  holds_only_if: classifier
  needs: {protocol: hyperventilation, people a group: 10}
  headline: Accuracy in hyperventilation
  planted: {statement: the groups are separable., test: at least, value: 0.85}
beats_chance:
  statement: The Z-scores of an activation test tell patients from controls better than chance.
  published: 0.5
  test: above
  holds_only_if: classifier
  needs: {people a group: 10}
  headline: Z-scores tell the groups apart
  planted:
    statement: the groups are separable if they differ, and at chance if not.
    test: at least
    value: 0.99  # the mean over five seeds; 0.5 with no effect
    tolerance: 0.2  # about two SDs of the nested accuracy at chance
z_is_clearer:
  statement: The theta rise stands out more in Z than in the spectrum or in the amplitude ratio.
  published: 0.0
  test: above
  decided_only_if: theta rise
  needs: *theta_at_cz
whole_count:
  statement: 71.7% is a whole number of the 46 people classified.
  published: 0.717
  tolerance: 0.0005
  printed: true
