- title: Speed beside other methods
  optional: true
  text: >
    Each case is timed in a process of its own, where the sides take turns; a time is the median of
    its calls. The peer of an example is the paper's method on fmm2d at equal accuracy, and
    "own sums" is that method on our sums. The peer of a capacity is a short script, and that of a
    product or the evaluation is fmm2d at a precision of 1e-15. The geometry of Examples 2 to 5 is
    partly our reconstruction.
  figures:
    - path: figures/performance.png
      caption: Speed-ups beside their targets, and the growth of the time with the number of circles.
  tables:
    - path: results/performance/targets.csv
      caption: Each target, with a verdict computed from the timings.
      formats: {measured: ".3g", target: ".3g"}
    - path: results/performance/timings.csv
      caption: >
        The timings. A plan's time includes its first product.
      columns: [case, side, size, n, seconds, calls, first_call_seconds, error, peak_mb]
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
