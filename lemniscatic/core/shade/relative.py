"""Solve the measure again in the shade."""

from dataclasses import dataclass, replace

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
# Larger exponents can be below a loose `tol` merely because there are many components.
TINY_EXPONENT = 1e-6
# With a larger error, as from too small an n, stage 1 cannot even tell where the shade is.
_HOPELESS = 0.03


@dataclass(frozen=True, eq=False)
class Shade:
    chosen: Array  # which of the two-sided panels lie in it
    shielded: Array  # and which components
    flux: Flux  # by stage 1, on all of them
    error: float  # what stage 1 brings in


def find_shade(
    equilibrium: Equilibrium, light: Light | None, threshold: float, tol: float, backend: Backend
) -> tuple[Equilibrium, Shade | None]:
    """The measure on panels that suit the shade, and that shade; or the same measure and None.
    The shade is where |D| < `threshold`, and in the `shelter`."""
    if equilibrium.error > max(tol, _HOPELESS):
        return equilibrium, None
    shielded = is_shielded(equilibrium, tol)
    foretold = shielded.any() or faint(equilibrium.mesh, equilibrium.measure).any()
    # `threshold` has a margin, so a map that is only just darker is left alone.
    if not (foretold or (light and light.least < threshold / 4)):
        return equilibrium, None
    finer = equilibrium.on_panels()
    while True:
        mesh, source = finer.mesh.two_sided
        flux = sides(finer.panels, finer.charges, backend)
        chosen = shelter(flux, shielded, finer.errors[source], threshold)
        if light:
            chosen |= light.on(mesh) < threshold
        if not 0 < chosen.sum() <= _MAX_PANELS:
            return equilibrium, None
        long = np.isin(np.arange(len(finer.panels)), source[too_long(flux.panels, chosen)])
        if not long.any():
            break
        finer = finer.refined(2.0 * long, tol)
    # Errors in the light reach the shade only as far as g itself does.
    return finer, Shade(
        chosen, shielded, flux, max(finer.errors[source[chosen]].max(), finer.error * threshold)
    )


def solve_shade(
    equilibrium: Equilibrium, shade: Shade, accuracy: float, backend: Backend
) -> tuple[Equilibrium, Flux]:
    """The flux, with relative accuracy in the shade. Shielded components take their measure from
    it."""
    flux = with_shade(shade.flux, equilibrium, shade.chosen, shade.error, accuracy, backend)
    charges = np.zeros_like(equilibrium.charges)
    np.add.at(charges, equilibrium.mesh.two_sided[1], flux.charges)
    hidden = shade.shielded[equilibrium.mesh.owner]
    measure = np.where(hidden, charges.ravel(), equilibrium.measure)
    return replace(equilibrium, measure=measure), flux


def is_shielded(equilibrium: Equilibrium, tol: float) -> Array:
    """An absolute error of `tol` leaves these exponents no digit, and they may be tiny."""
    return equilibrium.exponents < min(tol, TINY_EXPONENT + equilibrium.error)
