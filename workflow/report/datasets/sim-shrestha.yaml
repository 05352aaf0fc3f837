title: Simulated cohort for Shrestha et al.
credit: >-
  Generated from the seed; twenty recordings with eight seizures, six of them after a planted burst,
  among artefacts.
caveats: []
