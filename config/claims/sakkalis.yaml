# A feature is one channel's power in one band. A mean accuracy is over all channels, from delta to
# gamma1. Of 40 people, two are 0.05, and an accuracy near 0.8 has a standard error of about 0.06.
# ARMA power depends on the whole spectrum, and not only on its band, so a claim that involves it
# needs the paper's 400 samples a second and its bandwidth of 200 Hz.
# The simulated controls have a higher noise floor than the patients, at rest only and not over the
# occiput. In the task, the patients have more alpha at Fp1. Nothing else differs.
arma_best:
  statement: At rest, ARMA's best channel and band tell patients from controls with 100% accuracy.
  published: 1.0
  test: at least
  tolerance: 0.05
  holds_only_if: ARMA at rest
  needs: &rest {people a group at rest: 10, samples a second: 400, hertz of bandwidth: 200}
  headline: ARMA's best channel and band
  planted: &floor {statement: the noise floors do not overlap., test: at least, value: 0.9}
arma_most:
  statement: At rest, ARMA reaches 100% on most channels from delta to gamma1, so its median does.
  published: 1.0
  test: at least
  tolerance: 0.05
  holds_only_if: ARMA at rest
  needs: *rest
  headline: The median channel and band
  planted: *floor
arma_ahead:
  statement: At rest, ARMA has a higher mean accuracy than both Fourier and wavelet power.
  published: 0.0
  test: above
  decided_only_if: any method at rest
  needs: *rest
  planted: {statement: only the noise floor differs., value: 0.0, test: above}
more_power:
  statement: At rest, patients have more ARMA power in every band from delta to gamma1.
  published: 0.0
  test: above
  decided_only_if: ARMA at rest
  needs: *rest
  planted: {statement: the patients' signals are more predictable., value: 0.0, test: above}
fourier_ahead:
  statement: At rest, Fourier power has a higher mean accuracy than wavelet power.
  published: 0.0
  test: above
  decided_only_if: FT or WT at rest
  needs: {people a group at rest: 10, hertz of bandwidth: 45}
  planted: {statement: neither has a difference to find., value: 0.0, tolerance: 0.1}
occipital_lowest:
  statement: At rest, ARMA has a lower mean accuracy on the occipital channels than on the others.
  published: 0.0
  test: below
  decided_only_if: ARMA at rest
  needs: {<<: *rest, occipital electrodes: 1, other electrodes: 1}
  planted: {statement: the occipital channels do not differ., value: 0.0, test: below}
left_highest:
  statement: At rest, ARMA has a higher mean accuracy on the left electrodes than on their mirror images.
  published: 0.0
  test: above
  decided_only_if: ARMA at rest
  needs: {<<: *rest, pairs of left and right electrodes: 3}
  planted: {statement: the two sides do not differ., value: 0.0, tolerance: 0.1}
gamma2_least:
  statement: At rest, ARMA has a higher mean accuracy in each other band than in gamma2.
  published: 0.0
  test: above
  decided_only_if: ARMA at rest
  needs: *rest
lower_orders:
  statement: At rest, order (18, 5) has a higher mean accuracy than both (5, 2) and (12, 3).
  published: 0.0
  test: above
  decided_only_if: ARMA at rest
  needs: *rest
higher_order:
  statement: At rest, order (24, 6) adds nothing to the mean accuracy of (18, 5).
  published: 0.0
  test: below
  tolerance: 0.05
  decided_only_if: ARMA at rest
  needs: *rest
  planted: {statement: the lower order already separates the groups., value: 0.0, tolerance: 0.05}
rest_ahead:
  statement: ARMA has a higher mean accuracy at rest than during subtraction.
  published: 0.0
  test: above
  decided_only_if: ARMA at rest
  needs: &both {<<: *rest, people a group in the task: 10}
  planted: {statement: the noise floors differ only at rest., value: 0.0, test: above}
task_mean:
  statement: During subtraction, the mean accuracy of all features and methods is only 50% to 60%.
  published: 0.55
  test: below
  tolerance: 0.05
  decided_only_if: any method at rest
  needs: *both
  planted: {statement: one channel of thirty differs., value: 0.5, tolerance: 0.1}
task_best:
  statement: During subtraction, the best channel and band of any method reach 80%.
  published: 0.8
  test: at least
  tolerance: 0.1
  true_when_overstated: true  # the best score of 540 features exceeds 0.7 even in noise
  holds_only_if: any method in the task
  needs: {people a group in the task: 10, samples a second: 400, hertz of bandwidth: 200}
  planted: {statement: alpha at Fp1 separates the groups., test: at least, value: 0.9}
task_cell:
  statement: During subtraction, wavelet power does best with alpha at Fp1.
  published: alpha at Fp1
  decided_only_if: any method in the task
  needs: {people a group in the task: 10, hertz of bandwidth: 90, electrodes: [Fp1]}
  planted: {statement: alpha at Fp1 separates the groups., value: alpha at Fp1}
normal:
  statement: The biomarkers are normal within a group, so about 5% of tests at 0.05 reject that.
  published: 0.05
  tolerance: 0.05
  true_without_effect: true
  needs: *rest
unequal_variances:
  statement: The groups' biomarkers differ in variance, so over 5% of tests at 0.05 reject equality.
  published: 0.05
  test: above
  holds_only_if: any method at rest
  needs: *rest
