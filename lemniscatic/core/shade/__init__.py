"""The shade: gaps and pockets in which the measure is needed with relative accuracy.

It is where |D| = |Σ m_k/(Φ − a_k)| is below a *threshold*. An attempt at the map shows |D|, the
*light*. Before any, stage 1 foretells the shade by rows that are *faint*, with hardly any measure,
and components that are *shielded*, with hardly any exponent; those and the dim panels round them
are the *shelter*.

`relative` has the two steps, `find_shade` and `solve_shade`. The first uses `extent` and `gaps`,
the second `cells` and `cell_flux`, and `error` adds to the estimate.
"""
