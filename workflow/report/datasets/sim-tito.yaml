title: Simulated cohort for Tito et al.
credit: >-
  Generated from the seed; eight patients with 6 to 32 electrodes and 26 seizures, among electrode
  pops that mislead every measure of power.
caveats: []
