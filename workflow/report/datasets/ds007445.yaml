title: Stereo-EEG seizures (ds007445)
credit: OpenNeuro ds007445. CC0.
caveats:
  - These are depth electrodes, not subdural grids. Only channels of type SEEG that are named as a
    contact are used, since the sidecars give that type to auxiliary and unnamed inputs too.
  - Sessions are taken to be numbered in time order. sub-005's sz1b and sub-001's sz1 are left out,
    as each seems to repeat another session's seizure.
  - Some patients' sessions differ in montage. Two of sub-016's three are bipolar, and one is not.
