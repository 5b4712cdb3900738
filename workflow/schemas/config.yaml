$schema: https://json-schema.org/draft/2020-12/schema
description: The workflow's configuration
type: object
additionalProperties: false
required: [backend, threads, topics, domains, smooth, tol, user_sweep, examples, cost]
properties:
  backend:
    description: How Cauchy sums are computed
    enum: [auto, direct, fmm2d, multipole]
  threads:
    description: Threads of each job that solves
    type: integer
    minimum: 1
  topics:
    description: What is built and reported besides the examples and your domains
    type: array
    items: {enum: [studies, performance]}
  baseline:
    description: The directory that `check` reads and `accept` writes, if not experiments/baseline
    type: string
  domains:
    description: Domain files besides those in experiments/domains; one path or a list
    type: [string, array]
    items: {type: string}
  smooth:
    description: Whether point lists are fitted by smooth curves instead of taken as polygons
    enum: [true, false, "true", "false"]  # --config passes these words on as text
  tol:
    description: The accuracy wanted of every domain that is not listed under `examples`
    $ref: "#/$defs/tolerance"
  user_sweep:
    description: The convergence study of those domains
    type: object
    additionalProperties: false
    required: [tolerances, n, max_nodes]
    properties:
      tolerances:
        description: Steps of the automatic method; the finest one solved is the reference
        type: array
        minItems: 2
        items: {$ref: "#/$defs/tolerance"}
      n:
        description: Steps of the paper's method
        $ref: "#/$defs/sweep"
      max_nodes:
        description: Refinement stops once a solve has this many nodes in all
        type: integer
        minimum: 1
  examples:
    description: Settings by the name of a domain file; these are solved by the paper's method
    type: object
    additionalProperties:
      type: object
      additionalProperties: false
      required: [n, sweep, reference, tol, spectrum_n]
      properties:
        n:
          description: Nodes per curve of the solve that gives the parameters and the pictures
          $ref: "#/$defs/nodes"
        sweep:
          description: Nodes per curve for the errors against n
          $ref: "#/$defs/sweep"
        reference:
          description: The closed form for two circles, or options of a finer automatic solve
          oneOf:
            - const: closed form
            - type: object
              additionalProperties: false
              minProperties: 1
              properties:
                n: {$ref: "#/$defs/nodes"}
                tol: {$ref: "#/$defs/tolerance"}
        tol:
          description: The tolerance of one automatic solve, which is tabulated beside the sweep
          $ref: "#/$defs/tolerance"
        spectrum_n:
          description: Nodes per curve for the eigenvalues of the dense matrix I − N
          $ref: "#/$defs/nodes"
  cost:
    description: Sizes at which the work of stage 1 is counted, on the first circles of Example 3
    type: object
    additionalProperties: false
    required: [components, n]
    properties:
      components:
        type: array
        minItems: 2
        items: {type: integer, minimum: 1, maximum: 64}
      n: {$ref: "#/$defs/sweep", minItems: 2}
  studies: {type: object}
  performance: {type: object}
$defs:
  nodes: {type: integer, minimum: 8, multipleOf: 2}
  tolerance: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  sweep:
    type: array
    minItems: 1
    uniqueItems: true
    items: {$ref: "#/$defs/nodes"}
