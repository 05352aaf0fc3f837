title: Simulated cohort for Sakkalis et al.
credit: >-
  Generated from the seed; 20 patients and 20 controls who differ only in their noise floor at rest,
  and in alpha at Fp1 during the task.
caveats: []
