"""What the library raises and warns of."""

from __future__ import annotations

from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from lemniscatic.diagnostics import Diagnostics


class DomainError(ValueError):
    """The curves, or the file that holds them, do not describe a valid domain."""


class ConvergenceError(RuntimeError):
    """The map could not be determined.

    `outcome` is "diverged", "wrong root" or "shielded", and `diagnostics` holds the histories
    up to the failure.
    """

    def __init__(
        self, message: str, outcome: str = "diverged", diagnostics: Diagnostics | None = None
    ) -> None:
        super().__init__(message)
        self.outcome = outcome
        self.diagnostics = diagnostics


class AccuracyWarning(UserWarning):
    """A result is less accurate than was asked for, or its input had to be repaired."""
