"""Solve the measure again in the shade."""

from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np

from lemniscatic.arrays import Array
from lemniscatic.core.flux import Flux, sides
from lemniscatic.core.results import Equilibrium
from lemniscatic.core.shade.cell_flux import with_shade
from lemniscatic.core.shade.extent import Light, faint, shelter
from lemniscatic.core.shade.gaps import too_long
from lemniscatic.errors import DomainError
from lemniscatic.sums import Backend

# The cells along more panels than this would take minutes.
_MAX_PANELS = 12_000
# Among thousands of components, larger exponents can be below `tol` without any shield.
_TINY_EXPONENT = 1e-6


@dataclass(frozen=True, eq=False)
class Shaded:
    """The two-sided panels in the shade, the flux by stage 1, and the error that it brings in."""

    panels: Array
    flux: Flux
    error: float


def find_shade(
    equilibrium: Equilibrium, light: Light | None, level: float, tol: float, backend: Backend
) -> tuple[Equilibrium, Shaded | None]:
    """The measure on panels that suit the shade, and that shade; or the same measure and None.
    The shade is where |D| < `level`, and in the `shelter`."""
    shielded = _shielded(equilibrium, tol)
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
    return finer, Shaded(shaded, flux, max(finer.errors[source[shaded]].max(), finer.error * level))


def solve_shade(
    equilibrium: Equilibrium, shaded: Shaded, tol: float, backend: Backend
) -> tuple[Equilibrium, Flux]:
    """The flux, with relative accuracy in the shade. Shielded components take their measure from
    it."""
    inexact = replace(equilibrium, errors=np.array([shaded.error]))
    flux = with_shade(shaded.flux, inexact, shaded.panels, tol, backend)
    charges = np.zeros_like(equilibrium.charges)
    np.add.at(charges, equilibrium.mesh.two_sided[1], flux.charges)
    chosen = _shielded(equilibrium, tol)[equilibrium.mesh.owner]
    measure = np.where(chosen, charges.ravel(), equilibrium.measure)
    return replace(equilibrium, measure=measure), flux


def with_shielded_exponents(
    equilibrium: Equilibrium, level: float, tol: float, backend: Backend
) -> Equilibrium:
    """For g alone, the shade is of use only to components that it hides whole."""
    tol = min(tol, _TINY_EXPONENT)
    if not _shielded(equilibrium, tol).any():
        return equilibrium
    finer, shaded = find_shade(equilibrium, None, level, tol, backend)
    with suppress(DomainError):  # no room for it; the exponents meet `tol` all the same
        return solve_shade(finer, shaded, tol, backend)[0] if shaded else equilibrium
    return equilibrium


def _shielded(equilibrium: Equilibrium, tol: float) -> Array:
    return equilibrium.exponents < tol  # an absolute error of `tol` leaves them no digit
