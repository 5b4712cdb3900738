- title: Random domains
  text: >
    A few of the seeded random domains; the target "robustness" runs them all. A result is right if
    it meets its tolerance without a warning. It is judged in a, m, τ and Φ, against an exact
    solution where there is one, and otherwise against a finer solve of the domain turned and
    parametrised anew. The paper's method runs with fixed n and a looser tolerance.
  figures:
    - path: figures/study_robustness_quick.png
      caption: &errors True against estimated error for our solver, and the outcomes of each solver.
  tables:
    - path: results/studies/robustness_quick.csv
      caption: Every solve.
      columns: [seed, family, components, solver, outcome, cause, error, error_estimate]

- title: All random domains
  optional: true
  text: The same study on all seeds.
  figures:
    - {path: figures/study_robustness_full.png, caption: *errors}
  tables:
    - {path: results/studies/promises_full.csv, caption: What the automatic solver promises.}
    - {path: results/studies/outcomes_full.csv, caption: Outcomes by solver and by family.}

- title: The Cantor set
  text: >
    Level k of the middle-thirds Cantor set in [0, 1] has 2^k intervals, which are solved as true
    slits. Each row's limit comes from Shanks's transform of the capacities up to that row. Its
    uncertainty is an estimate and not a bound.
  figures:
    - path: figures/study_cantor_quick.png
      caption: &cantor_figure The capacities, and how their extrapolation settles.
  tables:
    - &cantor_table
      path: results/studies/cantor_quick.csv
      caption: Capacities, the ratio of successive decreases, and the extrapolated limit.
      columns: [level, intervals, capacity, error_estimate, ratio, limit, uncertainty]
      formats: {capacity: ".12f", ratio: ".5f", limit: ".12f", uncertainty: ".1e"}

- title: The Cantor set, further
  optional: true
  text: The same study, continued by the target "cantor".
  figures:
    - {path: figures/study_cantor_full.png, caption: *cantor_figure}
  tables:
    - {<<: *cantor_table, path: results/studies/cantor_full.csv}

- title: Faber–Walsh polynomials
  text: >
    The k-th root of the maximum of b_k on E should tend to τ, and the series of 1/(z − z₀) should
    converge like exp(−k·g(z₀)). The three non-convex sets are our reconstruction of Example 5.
  figures:
    - path: figures/study_faber_walsh.png
      caption: Roots of the norms, and errors of the series on E; broken lines are the predictions.
  tables:
    - path: results/studies/faber_walsh_roots.csv
      caption: At the highest degree, the maximum of |b_k|/τ^k, and the root beside τ.
      formats: {scaled_norm: ".4f", root: ".6f", capacity: ".6f"}
    - path: results/studies/faber_walsh_rates.csv
      caption: The predicted factor exp(−g(z₀)), and the one fitted to the errors above rounding.
      formats: {predicted: ".4f", measured: ".4f"}

- title: Polynomials of matrices
  text: >
    The Faber–Walsh series gives sign(A)b and solves an indefinite and a nonnormal system, from
    products with A alone. Chebyshev polynomials work on one enclosing set: an interval for A², or
    the best ellipse. A plain Krylov method needs no set, but takes inner products at every step.
  figures:
    - path: figures/study_matrices.png
      caption: Errors against products with A; broken lines are the predicted rates.
  tables:
    - path: results/studies/matrices_rates.csv
      caption: Rates for each product, and the products and Krylov steps for an error of 1e-8.
      formats: {predicted: ".4f", measured: ".4f"}

- title: "Open question 1: why GMRES converges fast"
  text: >
    The prediction spends one step on each outlying eigenvalue of I − N, and treats the rest as an
    interval. It would be a bound if the matrix were normal. The geometry of all examples but the
    two circles is partly our reconstruction.
  figures:
    - path: figures/study_spectra.png
      caption: Histograms of the eigenvalues, and the largest residual among each example's systems.
    - path: figures/study_gmres_growth.png
      caption: The count of steps does depend on the domain, once a gap or a component is thin.
  tables:
    - path: results/studies/gmres_prediction.csv
      caption: Eigenvalues farther than 0.1 from 1 count as outliers.
      formats: {smallest: ".3f", largest_imaginary: ".0e"}
    - path: results/studies/gmres_growth_fits.csv
      caption: Steps ≈ factor × ratio^exponent, fitted to the four hardest cases.
      formats: {from_ratio: ".0f", factor: ".1f", exponent: ".2f"}

- title: "Open question 2: the GMRES tolerance"
  text: >
    A gain is the largest ratio of an error to the GMRES residual. The field is the least modulus of
    D = Σ m_j/(w − a_j) on the boundary, times the diameter. A ring is four circles round a fifth,
    which they shield; it has no closed form, and is judged by a solve at the rounding floor.
  figures:
    - path: figures/study_tolerance.png
      caption: >
        Errors against the tolerance, with the line error = tolerance; then the gains, with the
        line 1/x. A solve that failed its own check, or an error of zero, has no dot.
  tables:
    - path: results/studies/tolerance_gains.csv
      caption: The last column is the largest error of the automatic solver, over its tol.
      formats:
        {smallest_exponent: ".2g", field: ".2g", gain_centers: ".2g", gain_exponents: ".2g",
         gain_capacity: ".2g", gain_map: ".2g", gain_times_field: ".2g", error_over_tol: ".2g"}

- title: "Open question 3: the start of Newton's method"
  text: >
    The published start puts each centre at a factor times its curve's centre of mass, and the
    boundary values on a circle round it, whose radius is given here as a fraction of the curve's
    size. It runs undamped. Our start comes from the equilibrium measure, and its steps are damped.
    The automatic method needs no start, since its second stage is a linear equation.
    The geometry of all examples but the two circles is partly our reconstruction.
  figures:
    - path: figures/study_newton_start.png
      caption: Where Newton's method ends. A run that has not converged in 100 steps has diverged.
  tables:
    - path: results/studies/newton_outcomes.csv
      caption: Outcomes over the grid of published starts, and from our start.
      formats: {median_steps: ".0f"}

- title: The hunt for silent errors
  optional: true
  text: >
    Seeded solves of sets with closed forms, at tolerances from 1e-2 to 1e-13, with probes that crowd
    towards corners, tips and gaps. The target "hunt" runs them.
  tables:
    - {path: results/hunt/promises.csv, caption: "What the solver promises, and how often it held."}
    - {path: results/hunt/outcomes.csv, caption: Outcomes by family., formats: {seconds: ".0f"}}
