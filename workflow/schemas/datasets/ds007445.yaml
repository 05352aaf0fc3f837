properties:
  patients: {type: [array, "null"], items: {type: string}, minItems: 1}
