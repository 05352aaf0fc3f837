title: CHB-MIT
credit: >-
  Shoeb 2009, CHB-MIT Scalp EEG Database, PhysioNet; doi:10.13026/C2K01R. Open Data Commons
  Attribution License 1.0.
caveats:
  - Case chb21 is the patient of chb01 recorded again, so both carry the subject chb01.
  - Seizure times are those of the summaries. For chb24_21 the database also gives an onset 400 s
    earlier, which is not used.
