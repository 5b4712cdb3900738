"""Polygons whose Schwarz–Christoffel map needs no parameter search."""

from collections.abc import Sequence

import mpmath
import numpy as np

from lemniscatic.curves import Polygon
from lemniscatic.errors import DomainError
from lemniscatic.exact.solution import DIGITS, ExactSolution


def regular_polygon(k: int, side: float = 1.0) -> ExactSolution:
    """The regular k-gon about 0; τ = side Γ(1/k) / (2^(1 + 2/k) √π Γ(1/2 + 1/k)).

    >>> print(f"{regular_polygon(4).capacity:.5f}")
    0.59017
    """
    if k < 3 or not side > 0:
        raise DomainError("a regular polygon needs at least 3 sides of positive length")
    vertices = side / (2 * np.sin(np.pi / k)) * np.exp(-2j * np.pi * np.arange(k) / k)
    with mpmath.workdps(DIGITS):
        x = mpmath.mpf(1) / k
        ratio = mpmath.gamma(x) / (mpmath.sqrt(mpmath.pi) * mpmath.gamma(x + 0.5))
        capacity = float(side * ratio / 2 ** (1 + 2 * x))
    return ExactSolution([Polygon(vertices)], capacity, np.ones(1), np.zeros(1, dtype=complex))


def triangle(vertices: Sequence[complex]) -> ExactSolution:
    """A triangle with angles πx_k, area A and circumradius R.

    τ = A / (4π²R ∏ q(x_k)), where q(x) = √(x^x / (1 − x)^(1 − x)) / Γ(x).

    >>> print(f"{triangle([0, 1, 1j]).capacity:.5f}")
    0.47563
    """
    if len(vertices) != 3:
        raise DomainError(f"a triangle has 3 vertices, not {len(vertices)}")
    with mpmath.workdps(DIGITS):
        z = [mpmath.mpc(complex(vertex)) for vertex in vertices]
        area = (mpmath.conj(z[1] - z[0]) * (z[2] - z[0])).imag / 2
        if area == 0:
            raise DomainError("the triangle's vertices lie on a line")
        if area < 0:
            z, area = z[::-1], -area
        angles = [mpmath.arg((z[k - 1] - z[k]) / (z[k - 2] - z[k])) / mpmath.pi for k in range(3)]
        circumradius = mpmath.fprod(abs(z[k] - z[k - 1]) for k in range(3)) / (4 * area)
        q = mpmath.fprod(mpmath.sqrt(x**x / (1 - x) ** (1 - x)) / mpmath.gamma(x) for x in angles)
        capacity = float(area / (4 * mpmath.pi**2 * circumradius * q))
        first, second = (_vertex_image([1 - x for x in angles], k) for k in (0, 1))
        center = complex(z[0] - first * (z[1] - z[0]) / (second - first))
    return ExactSolution([Polygon(vertices)], capacity, np.ones(1), np.array([center]))


def _vertex_image(turns: list[mpmath.mpf], k: int) -> mpmath.mpc:
    """Vertex k under ψ(u) = u + O(1/u) with ψ' = ∏(1 − u_j/u)^β_j, for β = turns."""
    # ψ is single-valued if Σ β_j u_j = 0, which fixes the u_j by the law of cosines.
    b0, b1, b2 = turns
    u1 = mpmath.expj(mpmath.acos((b2**2 - b0**2 - b1**2) / (2 * b0 * b1)))
    u = [1, u1, -(b0 + b1 * u1) / b2]

    def integrand(s: mpmath.mpf) -> mpmath.mpc:
        slope = mpmath.fprod((1 - s * u[j] / u[k]) ** turns[j] for j in range(3))
        return (slope - 1) / s**2

    # Gauss nodes stay clear of s = 0, where the integrand is smooth but cancels.
    far = mpmath.quad(integrand, [0, 0.5], method="gauss-legendre")
    return u[k] * (1 - far - mpmath.quad(integrand, [0.5, 1]))
