$schema: https://json-schema.org/draft/2020-12/schema
description: The studies of docs/findings.md.
$defs:
  tolerance: {type: number, exclusiveMinimum: 0, exclusiveMaximum: 1}
  tolerances: {type: array, minItems: 1, items: {$ref: "#/$defs/tolerance"}}
  nodes: {type: integer, minimum: 4, multipleOf: 2}
  count: {type: integer, minimum: 1}
  sweep: {type: array, minItems: 2, items: {type: number, exclusiveMinimum: 0}}
type: object
additionalProperties: false
required: [robustness, cantor, faber_walsh, gmres, tolerance, newton_start]
properties:
  robustness:
    type: object
    additionalProperties: false
    properties:
      solvers:
        type: object
        additionalProperties: false
        properties:
          tol: {$ref: "#/$defs/tolerance", description: Asked of the automatic solver.}
          reference_tol: {$ref: "#/$defs/tolerance", description: Asked of the finer solve.}
          paper:
            type: object
            description: The paper's method gets n nodes a curve, or fewer to stay under max_nodes.
            additionalProperties: false
            properties:
              tol: {$ref: "#/$defs/tolerance"}
              n: {$ref: "#/$defs/nodes"}
              max_nodes: {$ref: "#/$defs/count"}
              max_components: {$ref: "#/$defs/count", description: It skips larger domains.}
      quick:
        type: array
        minItems: 1
        items: {type: integer, minimum: 0}
        description: The seeds of the default target.
      full: {$ref: "#/$defs/count", description: The full study takes the seeds below this.}
      block: {$ref: "#/$defs/count", description: Seeds in one job.}
  cantor:
    type: object
    additionalProperties: false
    properties:
      tol: {$ref: "#/$defs/tolerance"}
      quick: {type: integer, minimum: 4, description: The last level; it has 2^level intervals.}
      full: {type: integer, minimum: 4, maximum: 14}
  faber_walsh:
    type: object
    additionalProperties: false
    properties:
      degree: {$ref: "#/$defs/count", description: The highest degree.}
      step: {$ref: "#/$defs/count", description: Between the degrees that are measured.}
      sets:
        type: object
        additionalProperties:
          type: object
          additionalProperties: false
          required: [poles]
          oneOf: [{required: [ends]}, {required: [domain]}]
          properties:
            ends: {type: array, items: {type: number}, description: Of real intervals.}
            domain: {type: string, description: A file of experiments/domains.}
            poles: {type: array, items: {type: string}, description: As Python writes them.}
  gmres:
    type: object
    additionalProperties: false
    properties:
      residual: {$ref: "#/$defs/tolerance", description: Steps are counted down to this.}
      gaps: {$ref: "#/$defs/sweep", description: Between two circles, over their diameter.}
      aspects: {$ref: "#/$defs/sweep", description: Of an ellipse.}
  tolerance:
    type: object
    additionalProperties: false
    properties:
      n: {$ref: "#/$defs/nodes"}
      residuals: {$ref: "#/$defs/tolerances", description: GMRES tolerances of the paper's method.}
      solver_tolerances: {$ref: "#/$defs/tolerances", description: Asked of the automatic solver.}
      ring_radii: {$ref: "#/$defs/sweep", description: Of four circles at ±1 ± i round a fifth.}
  newton_start:
    type: object
    additionalProperties: false
    properties:
      n:
        type: object
        additionalProperties: {$ref: "#/$defs/nodes"}
        description: The domains, with their nodes a curve.
      factors: {$ref: "#/$defs/sweep", description: Values of PublishedStart.factor.}
      radii: {$ref: "#/$defs/sweep", description: Values of PublishedStart.radius.}
  geometries:
    type: object
    additionalProperties: false
    properties:
      spreads:
        type: object
        additionalProperties: {type: array, items: {type: number, exclusiveMinimum: 0}}
        description: For each reconstructed example, factors on the positions of its curves.
      largest_n:
        type: object
        additionalProperties: {$ref: "#/$defs/nodes"}
        description: For examples that would take too long at the paper's n.
      factors: &tried
        type: array
        minItems: 1
        items: {type: number, exclusiveMinimum: 0}
        description: Values for PublishedStart, in the order in which they are tried.
      radii: *tried
  product_cost:
    type: object
    additionalProperties: false
    properties:
      levels: {$ref: "#/$defs/sweep", description: Dusts of 4^level circles.}
      n: {$ref: "#/$defs/sweep", description: Nodes on each circle.}
