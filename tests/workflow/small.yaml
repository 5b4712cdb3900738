# The whole workflow at sizes that take seconds.
topics: []
examples:
  two_circles_r05: &two_circles {n: 64, sweep: [32, 64], tol: 1.0e-4, spectrum_n: 32}
  two_circles_r07: *two_circles
  two_circles_r09: *two_circles
  seven_curves: {n: 128, sweep: [128], reference: {n: 192}, tol: 1.0e-4, spectrum_n: 32}
  circles_64: {n: 16, sweep: [16], reference: {n: 24}, tol: 1.0e-4, spectrum_n: 8}
  four_squares: {n: 128, sweep: [64], reference: {tol: 1.0e-6}, tol: 1.0e-4, spectrum_n: 32}
  three_bratwursts: {n: 384, sweep: [384], reference: {n: 512}, tol: 1.0e-4, spectrum_n: 32}
cost: {components: [2, 4], n: [8, 16]}
tol: 1e-6
studies:
  geometries: {spreads: {seven_curves: [], circles_64: [], four_squares: [1.4], three_bratwursts: []}, factors: [2], radii: [0.1]}
  product_cost: {levels: [1, 2], n: [16, 32]}
