datasets:
  mylab:
    sheet: recordings.csv
    simulated: true  # leave this out for real recordings
studies:
  - {paper: yucel, dataset: mylab, params: {channel: O1}}
