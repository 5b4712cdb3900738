# Checked against workflow/schemas/studies.yaml, which describes every key.
# Where a study has two sizes, `snakemake` runs "quick", and "full" has a target of its own.
studies:
  robustness:
    solvers:
      tol: 1.0e-10
      reference_tol: 1.0e-11
      paper: {tol: 1.0e-6, n: 512, max_nodes: 2560, max_components: 10}
    quick: [2, 9, 20, 25, 34, 38, 67, 83, 91, 156]  # a small domain of each family
    full: 200
    block: 5

  cantor:
    tol: 1.0e-12
    quick: 10
    full: 12

  faber_walsh:
    degree: 200
    step: 4
    sets:
      two intervals: {ends: [-1, -0.3, 0.1, 1], poles: ["-0.1", "0.4j", "1.2"]}
      three non-convex sets: {domain: three_bratwursts, poles: ["0", "-2j", "3+3j"]}

  gmres:
    residual: 1.0e-12
    gaps: [1, 0.3, 0.1, 0.03, 0.01, 0.003]
    aspects: [2, 4, 8, 16, 32, 64, 128]

  tolerance:
    n: 256
    residuals: [1.0e-2, 1.0e-3, 1.0e-4, 1.0e-6, 1.0e-8, 1.0e-10, 1.0e-12, 1.0e-14, 1.0e-15]
    solver_tolerances: [1.0e-4, 1.0e-6, 1.0e-8, 1.0e-10]
    ring_radii: [0.4, 0.6, 0.7, 0.8, 0.85]

  newton_start:
    n: {two_circles_r09: 128, seven_curves: 128, four_squares: 128, three_bratwursts: 256}
    factors: [1.0, 1.05, 1.1, 1.2, 1.5, 2.0, 3.0]
    radii: [0.01, 0.03, 0.1, 0.3, 1.0]

  geometries:
    spreads:
      seven_curves: [1.0625, 1.1]  # spacings of 4.25 and 4.4
      circles_64: [1.25]  # as if the radius were 0.04
      four_squares: [1.167, 1.4]  # as if the side were 1.2 and 1
      three_bratwursts: [0.8, 1.25]
    largest_n: {circles_64: 24}
    factors: [1.1, 2.0, 1.2, 1.5, 1.02, 3.0]
    radii: [0.1, 0.01]

  product_cost:
    levels: [1, 2, 3]
    n: [256, 1024, 4096]  # from the paper's n upwards; below it a circle is only a few leaves
