- title: Speed beside the published algorithm
  optional: true
  text: >
    Each case is timed in a process of its own, as the median of the calls after the first. The
    peer of a product and of the evaluation is fmm2d at a precision of 1e-15. The peer of an
    example is the paper's method on fmm2d at the paper's n; the geometry of Examples 2 to 5 is
    partly our reconstruction. The map of the dust is held against that peer on Example 3.
  figures:
    - path: figures/performance.png
      caption: Speed-ups beside their targets, and the growth of the time with the number of circles.
  tables:
    - path: results/performance/targets.csv
      caption: Each target, with a verdict computed from the timings.
      formats: {measured: ".3g", target: ".3g"}
    - path: results/performance/timings.csv
      caption: >
        The timings. A plan's time includes its first product. The case "compiler" is a new
        process that makes one large product; only its first call finds the cache empty.
      columns: [case, side, size, seconds, first_call_seconds, error, peak_mb]
      formats: {seconds: ".3g", first_call_seconds: ".3g"}

- title: Benchmarks
  optional: true
  text: >
    Cost on Cantor dusts of circles. Exponents are fitted to the three largest sizes. Memory is
    what Python, NumPy and Numba allocate during the call, a product's plan included; it leaves
    out fmm2d's own workspace.
    Between runs, times are compared as ratios to a calibration kernel timed in the same run.
  figures:
    - path: figures/bench_n.png
      caption: Cost against the number of nodes on each curve.
    - path: figures/bench_components.png
      caption: Cost against the number of curves.
    - path: figures/bench_history.png
      caption: Accuracy and cost of the examples along the recorded commits; this run is the last.
  tables:
    - path: results/performance/exponents.csv
      caption: Fitted exponents, and the largest peak of memory along each sweep.
      formats: {time_exponent: ".2f", memory_exponent: ".2f", peak_mb: ".0f"}
    - path: results/performance/changes.csv
      caption: Calibrated times beside the last recorded ones.
      formats: {ratio: ".3g", recorded_ratio: ".3g", factor: ".2f"}
