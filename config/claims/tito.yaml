# Each measured claim is judged over the splits, with "accuracy" read as plain and as balanced.
# A place in the ranking is measured by the margin in mean accuracy over the nearest rival;
# `published` is that margin in Table 3. A mean accuracy is allowed one standard error of the
# paper's own, its SD over the root of eight. A random order of twelve passes a rho of 0.5 one time
# in twenty.
integral_best:
  statement: The correlation integral is the most accurate of the twelve parameters (its lead in accuracy).
  headline: Its lead over the best rival
  published: 0.04
  test: above
  value: 0
  decided_only_if: some parameter
  needs: &ranking {seizures: 5, parameters: 10}
  planted:
    statement: pops mislead every measure of power, but not the correlation integral.
    test: above
    value: 0
alpha_second:
  statement: Alpha power is more accurate than any parameter but the correlation integral (its lead).
  published: 0.06
  test: above
  value: 0
  decided_only_if: some parameter
  needs: *ranking
  planted: {statement: seizures are strongest in the alpha band., test: above, value: 0}
autocorrelation_worst:
  statement: The mean of the autocorrelation is the least accurate parameter (its gap to the next).
  published: 0.13
  test: above
  value: 0
  decided_only_if: some parameter
  needs: *ranking
order:
  statement: The parameters rank as in Table 3 (Spearman's rho).
  published: 1.0
  test: above
  value: 0.5
  decided_only_if: some parameter
  needs: *ranking
integral_accuracy:
  statement: The correlation integral's mean accuracy is 86%.
  headline: Correlation integral's accuracy
  published: 0.86
  test: at least
  tolerance: 0.07
  holds_only_if: correlation integral
  needs: {seizures: 5}
  planted:  # as plain accuracy: one patient of eight has 10 s of 240 that it cannot see
    statement: it separates all but one patient's brief seizures.
    test: at least
    value: 0.99
    tolerance: 0.02
alpha_accuracy:
  statement: Alpha power's mean accuracy is 82%.
  headline: Alpha power's accuracy
  published: 0.82
  test: at least
  tolerance: 0.06
  holds_only_if: alpha power
  needs: {seizures: 5}
integral_detects:
  statement: The correlation integral detects seizures, so it is more accurate than any constant answer (its gain).
  published: 0
  test: above
  holds_only_if: correlation integral
  needs: {seizures: 5}
  planted: {statement: seizures triple the amplitude., test: above, value: 0}
integral_narrows:
  statement: In a seizure the correlation integral differs less between electrodes than outside it (ratio of SDs).
  published: 1
  test: below
  needs: {seizures with other time on several electrodes: 5}
no_winner:
  statement: No parameter is the best for every patient (the largest share of wins).
  published: 1
  test: below
  decided_only_if: some parameter
  needs: {patients: 4}
  planted: {statement: one patient's seizures change in rhythm alone., test: below, value: 1}
no_transfer:
  statement: A detector that suits one patient is less accurate on the others than their own.
  headline: Loss on other patients
  published: 0
  test: above
  decided_only_if: some parameter
  needs: {patients: 4}
  planted: {statement: amplitudes differ sevenfold between patients., test: above, value: 0}
# The paper cites its Figure 3, of patients, for this trend. We read it of Figure 4, of parameters, as
# the paragraph concludes on parameters. The claim's note gives the other reading's value.
spread:
  statement: The higher a parameter's mean accuracy, the less it varies between patients (Spearman's rho).
  published: 0
  test: below
  decided_only_if: some parameter
  needs: {patients: 4, parameters: 10}
# These two are allowed one unit of Table 3's last digit, as it may average values that were already
# rounded. On the scale of the TP rate less the FP rate, that is 0.02.
printed_best:
  statement: The text's 0.7071 for the correlation integral agrees with Table 3.
  published: 0.7071
  tolerance: 0.02
  printed: true
printed_worst:
  statement: The text's −0.0941 for the autocorrelation agrees with Table 3.
  published: -0.0941
  tolerance: 0.02
  printed: true
printed_lists:
  statement: The text's good classifiers for patients 1 and 2 leave out none of Table 2's (entries left out).
  published: 0
  printed: true
printed_baseline:
  statement: Never raising an alarm would score less than the best parameter's 86%.
  published: 0.86
  test: below
  printed: true
