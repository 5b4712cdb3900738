# Checked against workflow/schemas/performance.yaml, which describes every key.
performance:
  threads: 2
  slowdown: 1.3
  cases:
    product_16k: {work: product, levels: 3, n: 256}
    product_65k: {work: product, levels: 4, n: 256}
    product_1m: {work: product, levels: 6, n: 256}
    example_3: {work: example, domain: circles_64, n: 256, same_n: true, speedup: 100}
    example_2: {work: example, domain: seven_curves, n: 256, speedup: 10}
    example_4: {work: example, domain: four_squares, n: 1024, speedup: 10}
    example_5: {work: example, domain: three_bratwursts, n: 1024, speedup: 10}
    evaluation: {work: evaluation, domain: circles_64, n: 256, points: 1000000, speedup: 3}
    dust_256: {work: dust_capacity, levels: 4, capacity: 1.1527037973275}
    dust_1024: {work: dust_capacity, levels: 5, capacity: 1.1501977943361}
    dust_4096: {work: dust_capacity, levels: 6}
    dust_map: {work: dust_map, levels: 5, faster_than: example_3}
    compiler: {work: compiler}
  targets:
    product_speedup: 8
    product_error: 1.0e-14
    plan_in_products: 2
    dust_exponent: 1.3
    peak_mb: 2000
