"""A smooth closed curve through given points."""

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.interpolate import BSpline, make_interp_spline

from lemniscatic.arrays import plane
from lemniscatic.curves import Curve
from lemniscatic.errors import DomainError

Points = NDArray[np.complex128]

# The ratio of the two estimates at which the true errors are about equal, on stars and ellipses.
CROSSOVER = 30


def smooth_curve(points: Points) -> tuple[Curve, str]:
    """Return the interpolant that suits the points, and its name.

    Equispaced samples of a smooth curve get the trigonometric interpolant, which converges
    spectrally. Other points get a periodic spline in chord length. The errors are estimated
    by the highest Fourier modes, and by the distance to the spline of the next odd degree.
    """
    origin = complex(points.mean())
    closed = np.append(points, points[0]) - origin
    knots = np.append(0, np.cumsum(np.abs(np.diff(closed))))
    knots = 2 * np.pi * (knots / knots[-1])
    splines = {degree: _spline(knots, closed, degree) for degree in (3, 5, 7)}
    errors = {degree: _distance(splines[degree], splines[degree + 2], knots) for degree in (3, 5)}

    modes = np.fft.fft(closed[:-1]) / len(points)
    highest = np.abs(np.fft.fftfreq(len(points))) >= min(0.4, 0.5 - 0.6 / len(points))
    allowed = CROSSOVER * min(errors.values()) + 1e-14 * np.abs(points).max()
    if np.linalg.norm(modes[highest]) <= allowed:
        interpolant = Curve.from_samples(points)
        if _is_simple(interpolant(np.linspace(0, 2 * np.pi, 8 * len(points), endpoint=False))):
            return interpolant, "trigonometric interpolation"

    fine = np.linspace(knots[:-1], knots[1:], 8, endpoint=False).T.ravel()
    for degree in sorted(errors, key=errors.__getitem__):
        if _is_simple(splines[degree](fine)):
            name = f"a periodic spline of degree {degree} in chord length"
            return _curve(splines[degree], origin, knots), name
    raise DomainError(
        "the smooth curve through these points crosses itself; check their order, add points "
        "near sharp turns, or read them as a polygon"
    )


def _spline(knots: NDArray[np.float64], closed: Points, degree: int) -> BSpline:
    xy = plane(closed)
    real = make_interp_spline(knots, xy, k=degree, bc_type="periodic")
    return BSpline(real.t, real.c @ [1, 1j], degree, extrapolate="periodic")


def _distance(spline: BSpline, other: BSpline, knots: NDArray[np.float64]) -> float:
    """The root mean square of the normal distance between two splines, midway between knots."""
    t = (knots[:-1] + knots[1:]) / 2
    normal = ((other(t) - spline(t)) * np.conj(np.sign(spline(t, nu=1)))).imag
    return float(np.sqrt(np.mean(normal**2)))


def _curve(spline: BSpline, origin: complex, knots: NDArray[np.float64]) -> Curve:
    # Declaring the knots lets the solver end its panels there, so each sees one polynomial.
    return Curve(spline, spline.derivative(), corners=tuple(knots[:-1]))._with(origin=origin)


def _is_simple(z: Points) -> bool:
    return bool(shapely.linearrings(plane(z)).is_simple)
