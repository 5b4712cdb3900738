"""Curves with cusps, which they declare as corners."""

import math

import numpy as np

from lemniscatic.arrays import TWO_PI
from lemniscatic.curves import Curve
from lemniscatic.errors import DomainError
from lemniscatic.exact.rational import rational_map
from lemniscatic.exact.solution import ExactSolution, Points, connected


def hypocycloid(k: int) -> ExactSolution:
    """The curve u + u^(−k)/k for |u| = 1, with k + 1 outward cusps. That formula is Φ⁻¹, and τ = 1.

    >>> astroid = hypocycloid(3)
    >>> print(f"{astroid.inverse(1).real:.4f}")
    1.3333
    """
    if k < 2 or k % 1:
        raise DomainError(f"a hypocycloid needs an integer k of at least 2, not {k}")

    def inverse(w: Points) -> Points:
        return w + (1 / w) ** k / k

    curve = Curve(
        lambda t: inverse(np.exp(-1j * t)),
        lambda t: 1j * (np.exp(1j * k * t) - np.exp(-1j * t)),
        TWO_PI * np.arange(k + 1) / (k + 1),
    )
    return connected(curve, 1.0, 0, None, inverse)


def airfoil(center: complex) -> ExactSolution:
    """Joukowski's airfoil: the image under Φ⁻¹ = w + 1/w of the circle about `center` through 1.

    Its trailing edge, at 2, is an outward cusp.

    >>> airfoil(-0.25).capacity
    1.25
    """
    if not complex(center).real < 0:
        raise DomainError(f"an airfoil's circle needs a centre left of 0, not {center}")

    def circle(t: Points) -> Points:
        return 1 + (1 - center) * np.expm1(-1j * t)

    curve = Curve(
        lambda t: circle(t) + 1 / circle(t),
        lambda t: -1j * (circle(t) - center) * (1 - circle(t) ** -2),
        [0],
    )
    return rational_map(curve, abs(1 - center), center, 0, 1)


def cardioid() -> ExactSolution:
    """The curve (1 − u)² for |u| = 1, with an inward cusp at 0; 1/√z takes K to a half strip.

    With k = π/2, Φ = k² cot²(k/√z) + 2k²/3 and τ = k².

    >>> print(f"{cardioid().capacity:.6f}")
    2.467401
    """
    k = math.pi / 2
    center = 2 * k**2 / 3
    curve = Curve(
        lambda t: np.expm1(-1j * t) ** 2, lambda t: -2j * np.expm1(-1j * t) * np.exp(-1j * t), [0]
    )
    return connected(
        curve,
        k**2,
        center,
        lambda z: center + (k / np.tan(k / np.sqrt(z))) ** 2,
        lambda w: (k / np.arctan(k / np.sqrt(w - center))) ** 2,
    )
