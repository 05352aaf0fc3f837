datasets:
  siena:
    sheet: siena.csv
    simulated: true  # leave this out for real recordings
studies:
  - {paper: detection, dataset: siena}
