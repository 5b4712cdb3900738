"""The record of what a solve did."""

from dataclasses import dataclass, field, replace

import numpy as np

from lemniscatic.arrays import Array


def _empty() -> Array:
    return np.empty(0)


@dataclass(frozen=True, eq=False)
class Diagnostics:
    """Histories and counted work, for the caller to tabulate or plot.

    `nodes` has an entry for each curve, and `gmres_residuals` an array of relative residual
    norms for each linear solve. `products` counts the Cauchy and logarithmic sums of stage 1.
    `newton_steps` holds the ∞-norm of each Newton step. With the paper's method, `cond_d` and
    `cond_schur` hold the 2-norm condition numbers of D and the Schur matrix at each step.
    """

    method: str
    backend: str
    nodes: tuple[int, ...]
    gmres_residuals: tuple[Array, ...] = field(repr=False)
    products: int
    newton_steps: Array = field(default_factory=_empty, repr=False)
    cond_d: Array = field(default_factory=_empty, repr=False)
    cond_schur: Array = field(default_factory=_empty, repr=False)

    @property
    def gmres_steps(self) -> tuple[int, ...]:
        """The number of steps of each linear solve."""
        return tuple(len(history) for history in self.gmres_residuals)

    def after(self, earlier: "Diagnostics") -> "Diagnostics":
        """This record with the linear solves of an earlier, coarser attempt counted in."""
        return replace(
            self,
            gmres_residuals=earlier.gmres_residuals + self.gmres_residuals,
            products=earlier.products + self.products,
        )
