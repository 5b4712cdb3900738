"""The result of `solve`."""

from __future__ import annotations

import os
import warnings
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from lemniscatic.arrays import Array, elementwise
from lemniscatic.core.adaptive import Solution
from lemniscatic.core.evaluate import Evaluator
from lemniscatic.errors import AccuracyWarning
from lemniscatic.faber_walsh import FaberWalsh, FaberWalshPolynomial, FaberWalshSeries, Function
from lemniscatic.geometry import gauss
from lemniscatic.geometry.frame import Frame
from lemniscatic.geometry.limits import MAX_DENSE_COMPONENTS, require_components
from lemniscatic.green import GreenFunction, on_plane
from lemniscatic.saved_map import read_map, write_map
from lemniscatic.sums import Backend

_ROWS_SHOWN = 8


class ConformalMap:
    """Φ(z) = z + O(1/z), from the exterior K of the curves onto ∏|w − a_j|^m_j > τ.

    `centers` (a_j) and `exponents` (m_j) are in the order of the curves, and `capacity` is τ.
    `error_estimate` is the largest error in the exponents and, divided by `diameter`, in the
    centres, the capacity and Φ. Methods take scalars or arrays and keep their shape.
    """

    def __init__(self, frame: Frame, solution: Solution, tol: float, backend: Backend) -> None:
        self._frame, self._solution, self._tol, self._backend = frame, solution, tol, backend
        self._green = GreenFunction(frame, solution.equilibrium, backend)
        self.centers = frame.outward(solution.centers)
        self.exponents = self._green.exponents
        self.capacity = self._green.capacity
        self.diameter = frame.diameter
        self.error_estimate = float(max(solution.error / frame.width, self._green.error_estimate))
        self.diagnostics = solution.equilibrium.diagnostics

    @cached_property
    def _evaluator(self) -> Evaluator:
        return Evaluator(self._solution, self._frame.slack, self._backend)

    def __call__(self, z: ArrayLike) -> Any:
        """Φ(z); NaN inside E. On a slit itself, the value of either side."""
        return elementwise(lambda z: self._shifted(z, self._evaluator.shift), z)

    def inverse(self, w: ArrayLike) -> Any:
        """Φ⁻¹(w); NaN outside the closed lemniscatic domain."""

        def shift(w: Array) -> Array:
            result = np.full(len(w), complex(np.nan, np.nan))
            valid = self._evaluator.in_image(w)
            result[valid] = self._evaluator.inverse_shift(w[valid])
            return result

        return elementwise(lambda w: self._shifted(w, shift), w)

    def _shifted(self, z: Array, shift: Function) -> Array:
        return z + self._frame.scale * on_plane(self._frame, z, shift, 0j)

    def derivative(self, z: ArrayLike) -> Any:
        """Φ'(z); NaN inside E."""
        derivative = self._evaluator.derivative
        return elementwise(lambda z: on_plane(self._frame, z, derivative, 1 + 0j), z)

    def green(self, z: ArrayLike) -> Any:
        """The Green function g(z); 0 on E."""
        return self._green(z)

    def density(self, z: ArrayLike) -> Any:
        """The equilibrium measure per arc length at boundary points (both sides of a slit)."""
        return self._green.density(z)

    def convergence_factor(self, z0: ArrayLike) -> Any:
        """exp(−g(z₀)): the rate at which polynomials with p(z₀) = 1 can shrink on E."""
        return np.exp(-self._green(z0))

    def critical_points(self) -> Array:
        """The ℓ − 1 critical points of g, repeated by multiplicity, from left to right."""
        if len(self.centers) == 1:
            return np.empty(0, complex)
        require_components(len(self.centers), MAX_DENSE_COMPONENTS, "for critical points")
        w = self._evaluator.critical_values()
        z = w + self._evaluator.inverse_shift(w)
        with np.errstate(divide="ignore"):
            error = self.error_estimate / np.abs(self._evaluator.derivative(z))
        doubtful = ~(error < max(1e4 * self._tol, 1e-8))
        for lost in np.flatnonzero(~(error < 1e-2)):
            z[lost] = self._evaluator.narrowest(w[lost])
        if doubtful.any():
            warnings.warn(
                f"{doubtful.sum()} critical point(s) lie in gaps so narrow that g is flat there to "
                "rounding; their place along the gap is uncertain",
                AccuracyWarning,
                stacklevel=2,
            )
        return np.sort_complex(self._frame.outward(z))

    def boundary(self) -> list[tuple[Array, Array]]:
        """Points z along each curve, clockwise and round both sides of a slit, and Φ(z)."""
        panels, s = self._evaluator.panels, np.arange(gauss.ORDER) / gauss.ORDER
        s = np.where(panels.direction[:, None] > 0, s, 1 - s)
        z = panels.start[:, None] + panels.shape(slice(None), s ** panels.power[:, None])[0]
        w = gauss.evaluate(self._solution.values, s)
        pieces = (np.split(self._frame.outward(x), panels.first[1:]) for x in (z, w))
        return [(z.ravel(), w.ravel()) for z, w in zip(*pieces, strict=True)]

    @cached_property
    def _polynomials(self) -> FaberWalsh:
        return FaberWalsh(self._frame, self._solution, self._tol, self._backend)

    def faber_walsh(self, k: int) -> FaberWalshPolynomial:
        """The monic Faber–Walsh polynomial of degree k."""
        return self._polynomials.polynomial(k)

    def faber_walsh_series(self, f: Function, degree: int) -> FaberWalshSeries:
        """The Faber–Walsh series of f, which is vectorised and analytic on E, up to `degree`."""
        return self._polynomials.series(f, degree)

    def plot(self, axes: Any = None, **options: Any) -> Any:
        """Draw the domain beside its image; see `lemniscatic.plotting.plot_map`."""
        from lemniscatic.plotting import plot_map

        return plot_map(self, axes, **options)

    def plot_phase(self, ax: Any = None, **options: Any) -> Any:
        """Draw a phase portrait; see `lemniscatic.plotting.plot_phase`."""
        from lemniscatic.plotting import plot_phase

        return plot_phase(self, ax, **options)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write the map to exactly `path`, atomically; `load` reads it back."""
        write_map(path, self._frame, self._solution, self._tol, self._backend)

    def __repr__(self) -> str:
        digits = max(int(-np.log10(10 * self.error_estimate)), 0)
        places = max(digits - int(np.ceil(np.log10(self.diameter))), 0)
        count = len(self.centers)
        lines = [
            f"ConformalMap: {count} component{'s' * (count > 1)}, capacity "
            f"{self.capacity:.{places}f}, error estimate {self.error_estimate:.1e}"
        ]
        for j, (a, m) in enumerate(zip(self.centers[:_ROWS_SHOWN], self.exponents, strict=False)):
            center = f"{a.real: z.{places}f}{a.imag:+z.{places}f}j"
            lines.append(f"  {j}: exponent {m:.{digits}f}, centre {center}")
        if count > _ROWS_SHOWN:
            lines.append(f"  and {count - _ROWS_SHOWN} more")
        return "\n".join(lines)


def load(path: str | os.PathLike[str]) -> ConformalMap:
    """The map that `ConformalMap.save` wrote. Nothing is solved again."""
    return ConformalMap(*read_map(path))
