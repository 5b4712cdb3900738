"""Polynomial pre-images of an ellipse: exact maps for any ℓ, without symmetry."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lemniscatic.curves import Curve
from lemniscatic.errors import ConvergenceError, DomainError
from lemniscatic.exact.solution import ExactSolution, Points

# Continuation from 0 to 1, in steps that shrink towards the end, where singularities come near.
PATH = 1 - np.linspace(1, 0, 49) ** 2
NEWTON_STEPS = 4


def ellipse_preimage(
    zeros: Sequence[complex], powers: Sequence[int], c: complex, rho: float
) -> ExactSolution:
    """The pre-image under P = ∏(z − z_j)^k_j of the ellipse u + c/u, |u| = ρ.

    It has one component round each zero, with m_j = k_j/d and τ = ρ^(1/d) for d = Σ k_j.
    If R inverts u + c/u, then Q = ∏(w − a_j)^k_j satisfies Q(Φ(z)) = R(P(z)). The centres and
    Φ follow by continuation from c = 0, where Φ is the identity, to a few units of rounding.

    >>> ellipse_preimage([-2, 2], [1, 3], 0.25, 1.0).exponents
    array([0.25, 0.75])
    """
    if not 0 < len(set(zeros)) == len(zeros) == len(powers) or any(k < 1 or k % 1 for k in powers):
        raise DomainError("give distinct zeros, and a positive integer power for each")
    if not (rho > 0 and abs(c) < rho**2):
        raise DomainError("the ellipse u + c/u with |u| = ρ needs |c| < ρ²")
    p = _Polynomial(np.array(zeros, dtype=complex), np.array(powers, dtype=int))
    critical = p.critical_points()
    if np.any(np.abs(_inverse_joukowsky(p(critical), c)) <= rho):
        raise DomainError("a critical value of P lies in the ellipse, so components merge")
    curves = [
        Curve(partial(_boundary, p, j, c, rho), partial(_tangent, p, j, c, rho), interior=zero)
        for j, zero in enumerate(zeros)
    ]
    stages = _continue_centers(p, critical, c)
    outline = np.concatenate([curve(np.linspace(0, 2 * np.pi, 256)) for curve in curves])
    return ExactSolution(
        curves,
        rho ** (1 / sum(powers)),
        p.powers / sum(powers),
        stages[-1].q.zeros,
        partial(_map, stages, outline),
    )


@dataclass(frozen=True, eq=False)
class _Polynomial:
    zeros: Points
    powers: NDArray[np.int64]

    def __call__(self, z: Points) -> Points:
        return np.prod((z[..., None] - self.zeros) ** self.powers, axis=-1)

    def log_derivative(self, z: Points) -> Points:
        return np.sum(self.powers / (z[..., None] - self.zeros), axis=-1)

    def solve(self, values: Points, z: Points) -> Points:
        """Newton's method on log(P(z)/values), from a close start z."""
        for _ in range(NEWTON_STEPS):
            z = z - np.log(self(z) / values) / self.log_derivative(z)
        return z

    def polish_critical(self, z: Points) -> Points:
        for _ in range(NEWTON_STEPS):
            slope = np.sum(self.powers / (z[..., None] - self.zeros) ** 2, axis=-1)
            z = z + self.log_derivative(z) / slope
        return z

    def critical_points(self) -> Points:
        """The ℓ − 1 zeros of P'/P."""
        mean = self.zeros.mean()
        terms = [k * np.poly(np.delete(self.zeros - mean, j)) for j, k in enumerate(self.powers)]
        roots = mean + np.roots(np.atleast_1d(np.sum(terms, axis=0)))
        distances = np.abs(roots[:, None] - roots)[np.triu_indices(len(roots), 1)]
        if np.any(distances < 1e-2 * np.abs(self.zeros - mean).max()):
            raise DomainError(
                "critical points of P nearly coincide, so they do not fix the centres"
            )
        return self.polish_critical(roots)


@dataclass(frozen=True, eq=False)
class _Stage:
    """Q and its critical points for one value of c."""

    c: complex
    q: _Polynomial
    critical: Points


def _inverse_joukowsky(z: Points, c: complex) -> Points:
    focus = 2 * np.sqrt(complex(c))
    return z * (1 + np.sqrt(1 - (focus / z) ** 2)) / 2


def _boundary(p: _Polynomial, j: int, c: complex, rho: float, t: ArrayLike) -> Points:
    """Follow P(z) = s(u + c/u), u = ρ exp(−i k_j t), from near the zero z_j out to s = 1."""
    t, k, others = np.asarray(t), p.powers[j], np.delete(p.zeros, j)
    cofactor = np.prod((p.zeros[j] - others) ** np.delete(p.powers, j))
    stretch = 1 + c / rho**2 * np.exp(2j * k * t)
    offset = (rho / cofactor) ** (1 / k) * stretch ** (1 / k) * np.exp(-1j * t)
    size = abs(2 * rho / cofactor) ** (1 / k)
    shrink = 0.02 * np.abs(p.zeros[j] - others).min(initial=size) / size
    z, values = p.zeros[j] + shrink * offset, rho * np.exp(-1j * k * t) * stretch
    for fraction in PATH:
        z = p.solve(values * shrink ** (k * (1 - fraction)), z)
    return z


def _tangent(p: _Polynomial, j: int, c: complex, rho: float, t: ArrayLike) -> Points:
    u = rho * np.exp(-1j * p.powers[j] * np.asarray(t))
    slope = p.log_derivative(_boundary(p, j, c, rho, t))
    return -1j * p.powers[j] * (u - c / u) / (u + c / u) / slope


def _continue_centers(p: _Polynomial, critical: Points, c: complex) -> list[_Stage]:
    """Solve Σ k_j a_j = Σ k_j z_j and Q(w_i) = R(P(ζ_i)) at the critical points, as c grows."""
    stages = [_Stage(0, p, critical)]
    for fraction in PATH[1:]:
        q, w = stages[-1].q, stages[-1].critical
        values = _inverse_joukowsky(p(critical), fraction * c)
        for _ in range(NEWTON_STEPS):
            # Q'(w_i) = 0, so the motion of w_i does not enter the Jacobian.
            jacobian = np.vstack([p.powers / (q.zeros - w[:, None]), p.powers])
            residual = np.append(np.log(q(w) / values), p.powers @ (q.zeros - p.zeros))
            q = _Polynomial(q.zeros - np.linalg.solve(jacobian, residual), p.powers)
            w = q.polish_critical(w)
        if not np.allclose(q(w), values, rtol=1e-11, atol=0):
            raise ConvergenceError("continuation lost the centres of the ellipse pre-image")
        stages.append(_Stage(fraction * c, q, w))
    return stages


def _map(stages: list[_Stage], outline: Points, z: ArrayLike) -> Points:
    points = np.array(z, dtype=complex).ravel()
    images = np.empty_like(points)
    remaining = np.ones(points.shape, dtype=bool)
    # Two roots of Q(w) = R(P(z)) meet at a critical point; interpolate from a circle round it.
    for i, critical in enumerate(stages[0].critical):
        radius = np.abs(np.append(outline, np.delete(stages[0].critical, i)) - critical).min() / 2
        ring = radius * np.exp(2j * np.pi * np.arange(64) / 64)
        near = np.abs(points - critical) < radius / 2
        if near.any():
            weights = ring / (ring + critical - points[near, None])
            images[near] = weights @ _continue_map(stages, critical + ring) / weights.sum(axis=1)
            remaining &= ~near
    images[remaining] = _continue_map(stages, points[remaining])
    return images.reshape(np.shape(z))[()]


def _continue_map(stages: list[_Stage], z: Points) -> Points:
    # Each point is predicted to move with the nearest centre or critical point.
    anchors = np.array([np.append(stage.q.zeros, stage.critical) for stage in stages])
    nearest = np.abs(z[:, None] - anchors[0]).argmin(axis=1)
    w, values = z, stages[0].q(z)
    for stage, shift in zip(stages[1:], np.diff(anchors, axis=0), strict=True):
        w = stage.q.solve(_inverse_joukowsky(values, stage.c), w + shift[nearest])
    return w
