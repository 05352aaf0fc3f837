title: EEG during mental arithmetic
credit: Zyma et al. 2019; PhysioNet, eegmat 1.0.0.
caveats:
  - All 36 people are healthy, so it says nothing about epilepsy.
  - It is low-passed at 45 Hz. Its gamma2 band holds only what the filter lets through, and its
    noise floor is unusually low, which makes it sensitive to added noise.
  - Everyone rested first and subtracted second, so the task is confounded with time.
