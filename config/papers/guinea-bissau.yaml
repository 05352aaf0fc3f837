datasets:
  guinea-bissau: {source: guinea-bissau}  # 51 patients and 46 controls at rest, 14 electrodes
studies: []
