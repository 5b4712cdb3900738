$schema: https://json-schema.org/draft/2020-12/schema
description: The timings behind the targets `bench` and `performance`.
type: object
additionalProperties: false
required: [threads, slowdown, cases, targets]
properties:
  threads: {type: integer, minimum: 1, description: Threads of every timed call.}
  slowdown:
    type: number
    exclusiveMinimum: 1
    description: A calibrated time is reported as changed when it moves by this factor.
  cases:
    type: object
    description: The side-by-side comparison; each case is timed in a process of its own.
    additionalProperties:
      type: object
      additionalProperties: false
      required: [work]
      properties:
        work: {enum: [product, example, evaluation, dust_capacity, dust_map, compiler]}
        levels: {type: integer, minimum: 1, description: The dust has 4^levels circles.}
        domain: {type: string, description: A file of experiments/domains.}
        n: {type: integer, minimum: 4, description: Nodes on each curve.}
        same_n: {type: boolean, description: Give our solver n too, in place of a tolerance.}
        points: {type: integer, minimum: 1, description: Points of evaluation.}
        capacity: {type: number, description: An independent value to measure the error by.}
        speedup: {type: number, description: The speed-up to reach.}
        faster_than: {type: string, description: The case whose peer is the time to beat.}
  targets:
    type: object
    additionalProperties: false
    required: [product_speedup, product_error, plan_in_products, dust_exponent, peak_mb]
    properties:
      product_speedup: {type: number, description: Over one fmm2d product.}
      product_error: {type: number, description: Relative to the largest sum.}
      plan_in_products: {type: number, description: The time to plan, in fmm2d products.}
      dust_exponent: {type: number, description: Of the time against the number of circles.}
      peak_mb: {type: number, description: Resident memory of a process that solves a dust.}
