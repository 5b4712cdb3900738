"""The choices that the paper makes or leaves open."""

from dataclasses import dataclass
from typing import Literal


@dataclass(frozen=True)
class PublishedStart:
    """The paper's start, from which Newton's method runs without safeguards.

    a_j is `factor` times the centre of mass of curve j. The boundary values lie on a circle round
    a_j, whose radius is `radius` times the curve's mean distance from its centre of mass.
    """

    factor: float = 1.1
    radius: float = 0.1

    def __post_init__(self) -> None:
        if not (self.factor > 0 and self.radius > 0):
            raise ValueError("the factor and the radius of the start must be positive")


@dataclass(frozen=True)
class PaperMethod:
    """Algorithm 1 with options; `method="paper"` stands for the defaults.

    `jacobian="printed"` takes −I for the lower right block, as the paper prints it. `start=None`
    is our start. `grading` is the order of Kress's grading at corners; 1 turns it off.
    """

    jacobian: Literal["exact", "printed"] = "exact"
    start: PublishedStart | None = None
    gmres_tol: float = 1e-14
    grading: int = 3

    def __post_init__(self) -> None:
        if self.jacobian not in ("exact", "printed"):
            raise ValueError(f'jacobian must be "exact" or "printed", not {self.jacobian!r}')
        if not (self.start is None or isinstance(self.start, PublishedStart)):
            raise ValueError(f"start must be None or a PublishedStart, not {self.start!r}")
        if not 0 < self.gmres_tol < 1:
            raise ValueError(f"gmres_tol must lie between 0 and 1, not {self.gmres_tol}")
        if not (self.grading == 1 or self.grading >= 2):
            raise ValueError(f"grading must be 1 or at least 2, not {self.grading}")
