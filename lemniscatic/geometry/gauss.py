"""The 16-point Gauss–Legendre rule on [0, 1], and polynomials given by their values on it.

Values lie along the last axis, so each matrix here multiplies from the right.
"""

import numpy as np
from numpy.polynomial import legendre

from lemniscatic.arrays import Array

ORDER = 16

_x, _w = legendre.leggauss(ORDER)
NODES = (1 + _x) / 2
WEIGHTS = _w / 2


def basis(s: Array) -> Array:
    """The Legendre polynomials of [0, 1] at `s`, along a new last axis."""
    return legendre.legvander(2 * np.asarray(s) - 1, ORDER - 1).reshape(*np.shape(s), ORDER)


TO_LEGENDRE = np.linalg.inv(basis(NODES)).T
DIFFERENTIATE = TO_LEGENDRE @ legendre.legval(_x, legendre.legder(np.eye(ORDER), scl=2))
INTEGRATE = TO_LEGENDRE @ legendre.legval(_x, legendre.legint(np.eye(ORDER), lbnd=-1, scl=0.5))


def interpolation(s: Array) -> Array:
    """The matrix that takes values at the nodes to values at `s`."""
    return TO_LEGENDRE @ basis(s).T


def evaluate(values: Array, s: Array) -> Array:
    """Row i of `values` as a polynomial, at the real or complex points s[i]."""
    level = values[:, :1]  # taken out, so that rounding follows the variation and not the size
    coefficients = (values - level) @ TO_LEGENDRE
    x = 2 * (s[:, None] if s.ndim == 1 else s) - 1
    return (level + legendre.legval(x, coefficients.T[:, :, None], tensor=False)).reshape(s.shape)


def differentiate(values: Array) -> Array:
    """The derivative of each row at the nodes."""
    return (values - values[:, :1]) @ DIFFERENTIATE


def tail(values: Array) -> Array:
    """The size of each row's last two Legendre coefficients, which bounds what it misses."""
    return np.abs((values - values[:, :1]) @ TO_LEGENDRE[:, -2:]).max(axis=1)


def ellipse_radius(s: Array) -> Array:
    """ρ of the Bernstein ellipse through `s`; for a pole there the rule errs by ρ^−32."""
    half_axis = np.abs(s) + np.abs(s - 1)
    return half_axis + np.sqrt(np.maximum(half_axis**2 - 1, 0))
