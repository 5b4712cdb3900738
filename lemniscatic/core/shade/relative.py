"""Solve the measure again in the shade."""

from dataclasses import replace

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.flux import Flux, sides
from lemniscatic.core.results import Equilibrium
from lemniscatic.core.shade.cell_flux import with_shade
from lemniscatic.core.shade.extent import Light, faint, shelter
from lemniscatic.core.shade.gaps import too_long
from lemniscatic.sums import Backend

# The cells along more panels than this would take minutes.
_MAX_PANELS = 12_000


def solve_shade(
    equilibrium: Equilibrium, light: Light | None, level: float, tol: float, backend: Backend
) -> tuple[Equilibrium, Flux | None]:
    """The measure on panels that suit the shade, and its flux with relative accuracy there; or the
    same measure and None. The shade is where |D| < `level`, and in the `shelter`."""
    shielded = equilibrium.exponents < tol  # an absolute error of `tol` leaves them no digit
    foretold = shielded.any() or faint(equilibrium.mesh, equilibrium.measure).any()
    # `level` has a margin, so a map that is only just darker is left alone.
    if not (foretold or (light and light.least < level / 4)):
        return equilibrium, None
    finer = equilibrium.on_panels()
    while True:
        mesh, source = finer.mesh.two_sided
        flux = sides(finer.panels, finer.charges, backend)
        shaded = shelter(flux, shielded, finer.errors[source], level)
        if light:
            shaded |= light.on(mesh) < level
        if not 0 < shaded.sum() <= _MAX_PANELS:
            return equilibrium, None
        long = np.isin(np.arange(len(finer.panels)), source[too_long(flux.panels, shaded)])
        if not long.any():
            break
        finer = finer.refined(2.0 * long, tol)
    # Errors in the light reach the shade only as far as g itself does.
    error = max(finer.errors[source[shaded]].max(), finer.error * level)
    flux = with_shade(flux, replace(finer, errors=np.array([error])), shaded, tol, backend)
    return _with_exponents(finer, flux, source, shielded), flux


def _with_exponents(
    equilibrium: Equilibrium, flux: Flux, source: Array, shielded: Array
) -> Equilibrium:
    """The shielded components take their measure from the shade."""
    charges = np.zeros_like(equilibrium.charges)
    np.add.at(charges, source, flux.charges)
    chosen = shielded[equilibrium.mesh.owner]
    return replace(equilibrium, measure=np.where(chosen, charges.ravel(), equilibrium.measure))
