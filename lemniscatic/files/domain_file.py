"""What every reader returns."""

from dataclasses import dataclass

from lemniscatic.curves import Curve


@dataclass(frozen=True)
class DomainFile:
    """The curves of a file and what it says about them.

    `reconstructed` marks geometry that stands in for an original which is not available.
    `notes` are sentences on how the file was read and what was left out.
    """

    curves: list[Curve]
    title: str = ""
    description: str = ""
    reconstructed: bool = False
    notes: tuple[str, ...] = ()
