"""Two equal circles, after Sète and Liesen."""

from functools import partial

import mpmath
import numpy as np
from numpy.typing import ArrayLike

from lemniscatic.curves import Circle
from lemniscatic.errors import DomainError
from lemniscatic.exact.solution import DIGITS, ExactSolution, Points


def two_circles(r: float) -> ExactSolution:
    """The circles of radius r about +1 and −1, in that order: Example 1 of the paper.

    With s = √(1 − r²) and Jacobi's θ₂, θ₃ for the nome (r/(1 + s))⁴, the centres are
    ±s(θ₂² + θ₃²) and τ = s √(2θ₂θ₃(θ₂² + θ₃²)).

    >>> print(f"{two_circles(0.5).capacity:.6f}")
    1.030651
    """
    if not 0 < r < 1:
        raise DomainError(f"two circles about ±1 need a radius between 0 and 1, not {r}")
    with mpmath.workdps(DIGITS):
        s = mpmath.sqrt(1 - mpmath.mpf(r) ** 2)
        theta2, theta3 = (mpmath.jtheta(k, 0, (r / (1 + s)) ** 4) for k in (2, 3))
        a = float(s * (theta2**2 + theta3**2))
        capacity = float(s * mpmath.sqrt(2 * theta2 * theta3 * (theta2**2 + theta3**2)))
        half_width = float(mpmath.atanh(s))
    return ExactSolution(
        [Circle(1, r), Circle(-1, r)],
        capacity,
        np.array([0.5, 0.5]),
        np.array([a, -a], dtype=complex),
        partial(_map, float(s), half_width),
    )


def _map(s: float, h: float, z: ArrayLike) -> Points:
    """Φ = a / sn(Ku/2h), where u = log((z + s)/(z − s)) maps the exterior to |Re u| < h.

    The series Φ = (πs/2h) Σ_n csc(π(u + 2πin)/4h) does not form Φ² − a², so it keeps its
    digits in a narrow gap, where that difference cancels.
    """
    z = np.asarray(z, dtype=complex)
    near = np.abs(z) < s
    u = 2 * np.arctanh(np.where(near, z / s, s / np.where(near, 1, z))) + 1j * np.pi * near
    terms = 2 + int(80 * h / np.pi**2)  # They decay as exp(−π²n/2h).
    x = np.pi * (u[..., None] + 2j * np.pi * np.arange(-terms, terms + 1)) / (4 * h)
    sign = np.where(x.imag < 0, -1, 1)  # Keeps the exponentials below 1.
    cosecants = 2j * sign * np.exp(1j * sign * x) / np.expm1(2j * sign * x)
    return np.pi * s / (2 * h) * cosecants.sum(axis=-1)
