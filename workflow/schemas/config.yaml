# JSON Schema, with one addition: an object that lists `properties` allows no others. Each paper's
# section is in its package's schema.yaml, and each source's own options are in its adapter.
type: object
properties:
  cache: {type: [string, "null"]}
  mirror: {type: [string, "null"]}
  offline: {type: boolean}
  seed: {type: integer, minimum: 0}
  batch_size: {type: [integer, "null"], minimum: 1}
  skip_unreadable: {type: boolean}
  download:
    type: object
    properties:
      parallel: {type: integer, minimum: 1, maximum: 16}
      retries: {type: integer, minimum: 0}
      pause: {type: number, minimum: 0}
      timeout: {type: number, exclusiveMinimum: 0}
  figures:
    type: object
    properties:
      formats: {type: array, items: {enum: [pdf, svg, png, tiff]}}
      width: {type: number, minimum: 3, maximum: 30}
      dpi: {type: integer, minimum: 50, maximum: 1200}
      font_size: {type: number, minimum: 4, maximum: 24}
  verify:
    type: object
    properties:
      absolute: {type: number, minimum: 0}
      relative: {type: number, minimum: 0}
  feature_sets:
    type: object
    # A set's name becomes a file's.
    propertyNames: {pattern: '^\w[\w-]*$'}
    additionalProperties:
      type: object
      required: [function]
      properties:
        function: {type: string, pattern: '^.+\.py:\w+$'}
        seconds: {type: number, exclusiveMinimum: 0}
  calibration:
    type: object
    properties:
      runs: {type: integer, minimum: 1}
  datasets:
    type: object
    # A dataset's name becomes a folder's.
    propertyNames: {pattern: '^\w([\w. -]*\w)?$'}
    additionalProperties: {type: object}
  studies:
    type: array
    items:
      type: object
      required: [paper, dataset]
      properties:
        paper: {type: string}
        dataset: {type: string}
        params: {type: object}
$defs:
  dataset:
    properties:
      sheet: {type: string}
      bids: {type: string}
      groups:
        type: object
        properties:
          column: {type: string}
          control: &labels {type: array, items: {type: [string, integer, boolean]}}
          epilepsy: *labels
          healthy: *labels
          interictal: *labels
          ictal: *labels
      # Not numbers: YAML reads an unquoted 010 as 8.
      subjects: {type: array, items: {type: [string]}, minItems: 1}
      sessions: &selection {type: array, items: {type: string}, minItems: 1}
      tasks: *selection
      runs: *selection
      datatypes: {type: array, items: {enum: [eeg, ieeg]}, minItems: 1}
      source: {type: string}
      manifest: {type: string}
      simulated: {type: boolean}
      accept_truncated: {type: boolean}
      seizure_labels: {type: array, items: {type: [string, integer]}}
      event_columns:
        type: object
        additionalProperties: false
        properties:
          onset: {type: string}
          duration: {type: string}
          end: {type: string}
          label: {type: string}
          recording: {type: string}
          ignore: &names {type: array, items: {type: string}}
      channels: {type: array, items: {type: string}, minItems: 1}
      unit: {type: string}
      confounds: *names
      title: {type: string}
      caveats: {type: array, items: {type: string}}
