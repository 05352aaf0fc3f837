title: Guinea-Bissau
credit: >-
  van Hees et al. 2018, Zenodo record 1252141. We have not confirmed its licence: read the record
  before you pass the files on.
caveats:
  - >-
    Nearly all patients were recorded on one day and nearly all controls on others, so whatever
    differed between the days looks like an effect of epilepsy.
  - >-
    The files carry no marks. The times at which the eyes open and close are the protocol's, or
    those that a remark in the metadata gives, and may be off by many seconds.
  - The headset has 14 electrodes and none on the midline.
