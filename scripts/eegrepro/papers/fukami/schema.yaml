type: object
properties:
  section: &seconds {type: integer, minimum: 2, maximum: 600}
  reference:
    type: object
    properties:
      start: &start
        type: [number, string, array, "null"]
        minimum: 0
        items: {type: string}
        minItems: 1
      seconds: *seconds
  phases:
    type: array
    minItems: 1
    items:
      type: object
      required: [name, seconds]
      properties:
        name: {type: string, minLength: 1}
        start: *start
        seconds: {type: integer, minimum: 2, maximum: 3600}
  gap: &gap {type: integer, minimum: 0}
  max_frequency: {type: integer, minimum: 1, maximum: 500}
  taper: &taper {type: [string, "null"], enum: [null, hann, hamming, blackman]}
  high_pass: &filter {type: [number, "null"], exclusiveMinimum: 0}
  time_constant: *filter
  bands:
    type: object
    propertyNames: {pattern: '^[^\d\s.+-]'}  # A name that looks like a number is read back as one.
    additionalProperties:
      type: [array, "null"]
      items: &count {type: integer, minimum: 1}
      minItems: 2
      maxItems: 2
  condition: {type: [string, "null"]}
  leave_out: {type: array, items: {type: string}}
  coverage: {type: number, minimum: 0, maximum: 1}
  alpha: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  welch: &flag {type: boolean}
  band_by: &rule {enum: [t, mean, peak]}
  cost: &setting {type: number, minimum: 1.0e-4, maximum: 1.0e+4}
  gamma: *setting
  standardise: *flag
  draws: *count
  permutations: *count
  sham_onsets: {type: array, uniqueItems: true, items: *count}
  control_channels: {type: array, uniqueItems: true, items: {type: string, minLength: 1}}
  sensitivity:
    type: object
    properties:
      gap: {type: array, items: *gap}
      taper: {type: array, items: *taper}
      high_pass: {type: array, items: *filter}
      time_constant: {type: array, items: *filter}
      welch: {type: array, items: *flag}
      band_by: {type: array, items: *rule}
      cost: {type: array, items: *setting}
      gamma: {type: array, items: *setting}
      standardise: {type: array, items: *flag}
