# Which columns of which tables the gate compares, and how far each may move.
# The rules are explained in docs/workflow.md.
version: 1
tables:
  parameters:
    keys: [domain, component]
    metrics:
      center_real: {rule: same, absolute: 2.0e-12}
      center_imag: {rule: same, absolute: 2.0e-12}
      exponent: {rule: same, absolute: 1.0e-13}
      capacity: {rule: same, absolute: 1.0e-13, relative: 2.0e-14}
  errors:
    keys: [domain, n, tol]
    metrics:
      error_centers: {rule: lower, absolute: 2.0e-12, relative: 0.5}
      error_exponents: {rule: lower, absolute: 1.0e-13, relative: 0.5}
      error_capacity: {rule: lower, absolute: 2.0e-13, relative: 0.5}
  runs:
    keys: [domain, n, tol]
    metrics:
      nodes: {rule: lower, relative: 0.2}
      gmres_max: {rule: lower, absolute: 2}
      gmres_residual: {rule: lower, absolute: 5.0e-14, relative: 1}
      products: {rule: lower, absolute: 4, relative: 0.1}
      newton_steps: {rule: lower, absolute: 2}
      cond_d: {rule: lower, relative: 0.25}
      cond_schur: {rule: lower, relative: 0.25}
      outcome: {rule: label, order: [converged]}
  cost:
    keys: [components, n]
    metrics:
      products: {rule: lower, absolute: 4, relative: 0.1}
  claims:
    keys: [example, id]
    metrics:
      verdict: {rule: label, order: [holds, fails, not tested]}
