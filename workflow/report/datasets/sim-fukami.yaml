title: Simulated cohort for Fukami et al.
credit: >-
  Generated from the seed; hyperventilation tests in which the patients' amplitude rises in one band,
  electrode and period.
caveats:
  - >-
    Its electrodes are independent, which real ones are not, so its search has more chances to find
    something in noise than a real one of the same size.
