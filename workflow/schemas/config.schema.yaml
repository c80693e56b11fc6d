$schema: https://json-schema.org/draft/2020-12/schema
# Each description completes the error message "Config key X must be ...".
description: a mapping of config keys
type: object
additionalProperties: false
$defs:  # options that only one solver has
  paired: {description: true or false, type: boolean}
  horizon: {description: a number from 1 to 1e12, type: number, minimum: 1, maximum: 1.0e+12}
properties:
  problems: &problems
    description: the path of a problem table
    type: string
    minLength: 1
    default: config/table1.csv
  variances: &variances
    description: one or more variances
    type: array
    minItems: 1
    maxItems: 20
    items: {description: numbers from 0 to 1e100, type: number, minimum: 0, maximum: 1.0e+100}
    default: [1.0, 0.01]
  seeds: &seeds
    description: an integer from 1 to 1,000
    type: integer
    minimum: 1
    maximum: 1000
    default: 10
  base_seed: &base_seed
    description: an integer, 0 or more
    type: integer
    minimum: 0
    default: 0
  budget: &budget
    description: an integer from 1 to 10,000,000
    type: integer
    minimum: 1
    maximum: 10000000
    default: 10000
  tau: &tau
    description: a number strictly between 0 and 1
    type: number
    exclusiveMinimum: 0
    exclusiveMaximum: 1
    default: 0.1
  delta0: &delta0
    description: a number from 1e-100 to 1e100
    type: number
    minimum: 1.0e-100
    maximum: 1.0e+100
    default: 1.0
  c: &c
    description: a number from 1e-12 to 1e12
    type: number
    minimum: 1.0e-12
    maximum: 1.0e+12
    default: 0.5
  theta: &theta
    <<: *tau
    default: 0.95
  gamma: &gamma
    description: a number above 1 and at most 1,000
    type: number
    exclusiveMinimum: 1
    maximum: 1000
    default: 1.3
  time_limit: &time_limit
    description: a number of seconds, above 0 and at most 10,000,000
    type: number
    exclusiveMinimum: 0
    maximum: 10000000
    default: 600.0
  shipped_studies:
    description: true or false
    type: boolean
    default: true
  results:
    description: the path of a folder, without braces
    type: string
    pattern: ^[^{}]+$
    default: results
  s2mpj:
    description: the path of an S2MPJ checkout
    type: [string, "null"]
    default: null
  studies:
    description: a mapping from names to studies
    type: object
    default: {}
    propertyNames:
      description: made of names with letters, digits, - and _ only
      type: string
      pattern: ^[A-Za-z0-9][A-Za-z0-9_-]*$
    additionalProperties:
      description: a mapping of the keys that the study changes
      type: object
      additionalProperties: false
      properties:
        problems: *problems
        variances: *variances
        seeds: *seeds
        base_seed: *base_seed
        budget: *budget
        delta0: *delta0
        c: *c
        theta: *theta
        gamma: *gamma
        time_limit: *time_limit
        tau: {description: one or more values of tau, type: array, minItems: 1, items: *tau}
        solvers:
          description: one or more solvers
          type: array
          minItems: 1
          items:
            description: names of solvers, or mappings with a name, a label and options
            type: [string, object]
            additionalProperties: false
            required: [name]
            properties:
              name: {description: the name of a solver, type: string}
              label: {description: one line of text, type: string, pattern: '^\S(.*\S)?$(?!\n)'}
              options:
                description: a mapping from names to values
                type: object
                propertyNames: {description: made of names, type: string}
                additionalProperties: true
        max_n: {description: "an integer, 1 or more", type: integer, minimum: 1}
        noise:
          description: gaussian, uniform, student_t, skewed, opposed_skew or proportional
          type: string
          enum: [gaussian, uniform, student_t, skewed, opposed_skew, proportional]
        evaluations_per_observation: {description: 1 or 2, type: integer, enum: [1, 2]}
        variance_factor: {description: 1 or 2, type: integer, enum: [1, 2]}
        unimproved: {description: solved or unsolved, type: string, enum: [solved, unsolved]}
        claim: {description: text, type: string}
        margin: {description: a number from 0 to 1, type: number, minimum: 0, maximum: 1}
