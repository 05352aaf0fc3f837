datasets:
  chb01: {source: chbmit, patients: [chb01], seizure_files_only: false}  # 42 files, 1.7 GB
  chbmit: {source: chbmit, patients: null, seizure_files_only: false}  # all 686 files, 45.8 GB

studies: []
