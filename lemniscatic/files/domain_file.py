"""What every reader returns."""

from collections.abc import Callable
from dataclasses import dataclass

from lemniscatic.arrays import Array
from lemniscatic.curves import Curve


@dataclass(frozen=True)
class Exact:
    """What a domain file knows of its solution, with Φ(z) and Φ⁻¹(w), and the source."""

    capacity: float | None = None
    exponents: tuple[float, ...] | None = None
    centers: tuple[complex, ...] | None = None
    map: Callable[[Array], Array] | None = None
    inverse_map: Callable[[Array], Array] | None = None
    source: str = ""


@dataclass(frozen=True)
class DomainFile:
    """The curves of a file and what it says about them.

    `reconstructed` marks geometry that stands in for an original which is not available.
    `notes` are sentences on how the file was read and what was left out.
    `warnings` say where the curves may differ from the set that the file shows.
    """

    curves: list[Curve]
    title: str = ""
    description: str = ""
    reconstructed: bool = False
    notes: tuple[str, ...] = ()
    exact: Exact | None = None
    warnings: tuple[str, ...] = ()
