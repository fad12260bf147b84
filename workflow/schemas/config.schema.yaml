$schema: https://json-schema.org/draft/2020-12/schema
description: >-
  The keys of --config. Any other key must be one of the study's file, or a setting for all runs,
  and is checked when the study is planned.
type: object
properties:
  study: {type: string, description: a file of configs/study/ such as smoke}
  config_dir: {type: string, description: a folder of your own configs and classes}
  results: {type: string, description: the output folder}
  folder: {type: [string, "null"], description: a folder of model files}
  name: {type: string, description: the study's name}
  experiments:
    type: [array, string]
    minItems: 1
    description: "one experiment, or a list such as [scaling,netlib]"
  time_limit: {type: number, exclusiveMinimum: 0, description: seconds for each run}
  batch_seconds: {type: number, exclusiveMinimum: 0, description: seconds of work for each job}
  seeds: {type: integer, minimum: 0, description: random instances of each size}
  seeds_at_largest: {type: [integer, "null"], minimum: 0, description: those of the largest size}
  paper: {type: boolean, description: whether to borrow the published runs that cannot be made}
