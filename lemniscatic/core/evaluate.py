"""Φ, Φ', Φ⁻¹ and the critical points, in the solver's coordinates, from the boundary values."""

from functools import cached_property

import numpy as np
from scipy.sparse.csgraph import connected_components
from scipy.spatial import cKDTree

from lemniscatic.arrays import EPS, TWO_PI, Array, blocks, plane, sum_by
from lemniscatic.core.results import Solution
from lemniscatic.discrete.layer import BATCH, Points, plain_cauchy
from lemniscatic.geometry import gauss
from lemniscatic.geometry.gauss import NODES, WEIGHTS
from lemniscatic.geometry.near import locate
from lemniscatic.sums import Backend

_NAN = complex(np.nan, np.nan)
# Midway between nodes, near each end of a panel and at its middle.
_BETWEEN = ((NODES[:-1] + NODES[1:]) / 2)[[1, 7, 13]]


class Evaluator:
    """Points within `slack` of the boundary count as on it."""

    def __init__(self, solution: Solution, slack: float, backend: Backend) -> None:
        self.solution, self.slack, self.backend = solution, slack, backend
        self.panels = solution.equilibrium.panels.two_sided()[0]
        self.values = solution.values

    @cached_property
    def _rate(self) -> Array:
        return gauss.differentiate(self.values)

    @cached_property
    def dw(self) -> Array:
        """Quadrature weights for ∮ · dw along the image curves."""
        return self._rate * WEIGHTS * self.panels.direction[:, None]

    @cached_property
    def plain(self) -> bool:
        """Whether the barycentric form is as accurate as the map with no corrections near the
        boundary. Its error is largest on the boundary, between the nodes."""
        panels = self.panels
        if (panels.opening != np.pi).any():
            return False
        s = np.tile(_BETWEEN, (len(panels), 1))
        z = (
            panels.start[:, None] + panels.shape(slice(None), s ** panels.power[:, None])[0]
        ).ravel()
        integral, winding = self._plain_sums(z)
        miss = z + integral / (1 + winding) - gauss.evaluate(self.values, s).ravel()
        return bool(np.abs(miss).max() < 2 * self.solution.error)

    def _plain_sums(self, z: Array) -> Array:
        plan = self.backend.plan(self.panels.nodes.ravel(), z)
        return plain_cauchy(plan, self.panels, self.values - self.panels.nodes)

    def shift(self, z: Array) -> Array:
        """Φ(z) − z by the barycentric form of Cauchy's integral; NaN inside E."""
        shift, rest = np.empty_like(z), np.arange(len(z))
        if self.plain:
            integral, winding = self._plain_sums(z)
            outside = np.abs(winding) < 0.02
            winding += 1
            shift[:] = _NAN
            np.divide(integral, winding, out=shift, where=outside)
            rest = np.flatnonzero(~outside & (np.abs(winding) > 0.02))
        for block in blocks(len(rest), BATCH):
            values, inside = self._shift(self._points(z[rest[block]]))
            shift[rest[block]] = np.where(inside, _NAN, values)
        return shift

    def derivative(self, z: Array) -> Array:
        result = np.empty_like(z)
        for block in blocks(len(z), BATCH):
            points = self._points(z[block])
            result[block] = np.where(points.inside(), _NAN, self._derivative(points))
        return result

    def _points(self, z: Array) -> Points:
        return Points(self.panels, z, self.slack, self.backend)

    def _shift(self, points: Points) -> tuple[Array, Array]:
        integral, winding = np.add(*points.cauchy(self.values, less_z=True))
        with np.errstate(divide="ignore", invalid="ignore"):
            shift = integral / (1 + winding)
        shift[points.close.target] = points.continued(self.values) - points.close_points
        return shift, points.inside(winding)

    def _derivative(self, points: Points) -> Array:
        """Φ' = 1 + (1/2πi) ∮ dw/(ζ − z), or (dw/ds)/(dζ/ds) close to the boundary."""
        result = 1 + points.pole(self.dw) / (TWO_PI * 1j)
        with np.errstate(divide="ignore", invalid="ignore"):
            result[points.close.target] = points.continued(self._rate) / points.close_velocity
        return result

    def in_image(self, w: Array) -> Array:
        """Which points lie in the closed lemniscatic domain, to the accuracy of the map."""
        equilibrium = self.solution.equilibrium
        plan = self.backend.plan(self.solution.centers, w)
        depth = equilibrium.log_capacity - plan.log(equilibrium.exponents)
        allowed = (self.slack + self.solution.error) * np.abs(plan.cauchy(equilibrium.exponents))
        noise = 2 * equilibrium.error + 16 * EPS
        return (depth <= np.minimum(allowed, 0.1) + noise) & ~np.isin(w, self.solution.centers)

    def inverse_shift(self, w: Array) -> Array:
        """Φ⁻¹(w) − w: the barycentric form on the image curves, polished by Newton's method."""
        nudged = w + 4 * EPS * np.isin(w, self.values)  # the sums skip a node at the target
        plan = self.backend.plan(self.values.ravel(), nudged)
        weights = self.dw.ravel() / (-TWO_PI * 1j)
        densities = np.stack([(self.panels.nodes - self.values).ravel() * weights, weights])
        integral, winding = plan.cauchy(densities)
        shift = integral / (1 + winding)
        for block in blocks(len(w), BATCH):
            shift[block] = self._polished(w[block], self._on_its_side(w[block], shift[block]))
        return shift

    def _on_its_side(self, w: Array, guess: Array) -> Array:
        """Mirror the guesses that their error has put on the wrong side of a slit."""
        if not self.panels.slit.any():
            return guess
        known = np.flatnonzero(np.isfinite(guess) & (np.abs(w) < 4))
        close = locate(self.panels, (w + guess)[known], self.slack)
        beside = self.panels.slit[close.panel]
        index, tangent = known[close.target[beside]], close.velocity[beside]
        normal = 1j * self.panels.direction[close.panel[beside]] * tangent / np.abs(tangent)
        sides = guess[index] - np.outer([0, 1], (2 * close.distance[beside] + 8 * EPS) * normal)
        miss = self._shift(self._points((w[index] + sides).ravel()))[0] + sides.ravel()
        guess[index] = np.choose(np.abs(miss).reshape(sides.shape).argmin(axis=0), sides)
        return guess

    def _polished(self, w: Array, guess: Array) -> Array:
        shift, best = guess.copy(), guess.copy()
        first, least = np.full(len(w), np.inf), np.full(len(w), np.inf)
        active = np.flatnonzero(np.isfinite(guess) & (np.abs(w) < 4))
        for step in range(12):
            if not len(active):
                break
            points = self._points(w[active] + shift[active])
            miss = self._shift(points)[0] + shift[active]
            size = np.abs(miss)
            if not step:
                first[active] = size
            better, closing = size < least[active], size < 0.7 * least[active]
            best[active[better]], least[active[better]] = shift[active[better]], size[better]
            go_on = closing & (size > 16 * EPS)
            if go_on.any():
                with np.errstate(divide="ignore", invalid="ignore"):
                    shift[active] -= miss / self._derivative(points)
            active = active[go_on & (np.abs(shift[active]) < 4)]
        # Where Newton's method gains little, as at a corner, the guess is the better answer.
        return np.where(least < np.maximum(1e-4 * first, self.solution.error), best, guess)

    def narrowest(self, w: complex) -> complex:
        """The middle of the narrowest place between two curves whose images meet at w."""
        distance = np.abs(self.values - w)
        panel, node = np.nonzero(distance <= 3 * distance.min() + self.solution.error)
        z, own = (
            self.panels.nodes[panel, node],
            self.panels.component[panel] == self.panels.component[panel[0]],
        )
        if own.all():
            return z[len(z) // 2]
        gaps, nearest = cKDTree(plane(z[~own])).query(plane(z[own]))
        return (z[own][gaps.argmin()] + z[~own][nearest[gaps.argmin()]]) / 2

    def critical_values(self) -> Array:
        """The zeros of Σ m_j/(w − a_j). Those that the error cannot tell apart are merged."""
        a, m = self.solution.centers, self.solution.equilibrium.exponents
        # They are the eigenvalues of diag(a) on the plane orthogonal to √m.
        basis = np.linalg.qr(np.sqrt(m)[:, None], mode="complete")[0][:, 1:]
        zeros = np.linalg.eigvals((basis.T * a) @ basis)
        poles = 1 / (zeros[:, None] - a) ** 2
        with np.errstate(divide="ignore"):
            doubt = self.solution.error * (np.abs(poles) @ m) / np.abs(poles @ m)
        together = np.abs(zeros[:, None] - zeros) < 30 * np.minimum(doubt[:, None], doubt)
        cluster = connected_components(together, directed=False)[1]
        return (sum_by(cluster, zeros) / np.bincount(cluster))[cluster]
