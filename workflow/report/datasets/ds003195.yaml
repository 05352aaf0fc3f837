title: Hyperventilation in Parkinson's disease, placebo arm
credit: OpenNeuro ds003195. CC0.
caveats:
  - Everyone has Parkinson's disease. There are no controls and no epilepsy, so no groups to compare.
  - Most people were recorded twice, and their two recordings are averaged.
  - Most recoveries last less than four minutes, so the late sections rest on few people.
  - The recordings are low-passed at 30 Hz, which leaves little of the gamma band.
