properties:
  patients: {type: [array, "null"], items: {type: string}, minItems: 1}
  seizure_files_only: {type: boolean}
