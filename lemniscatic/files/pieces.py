"""A closed curve joined from smooth pieces."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Protocol

import numpy as np
from numpy.typing import ArrayLike, NDArray

from lemniscatic.curves import Curve
from lemniscatic.errors import DomainError

Values = NDArray[np.complex128]


class Piece(Protocol):
    """A smooth arc on [0, 1]."""

    def __call__(self, s: NDArray[np.float64], /) -> Values: ...

    def derivative(self, s: NDArray[np.float64], /) -> Values: ...


def join_pieces(pieces: Sequence[Piece], interior: complex | None = None) -> Curve:
    """Give each piece an equal share of [0, 2π], and declare every join as a corner."""
    samples = np.array([piece(np.linspace(0, 1, 5)) for piece in pieces])
    gaps = np.abs(samples[:, -1] - np.roll(samples[:, 0], -1))
    worst = int(gaps.argmax())
    if gaps[worst] > 1e-13 * np.abs(samples).max():
        raise DomainError(
            f"piece {worst} ends at {samples[worst, -1]:.6g}, which is {gaps[worst]:.2g} "
            "from the start of the next"
        )
    pieces_per_radian = len(pieces) / (2 * np.pi)
    return Curve(
        partial(_evaluate, pieces, 1.0),
        partial(_evaluate, [piece.derivative for piece in pieces], pieces_per_radian),
        corners=tuple(np.arange(len(pieces)) / pieces_per_radian),
        interior=interior,
    )


def _evaluate(
    functions: Sequence[Callable[[NDArray[np.float64]], Values]], factor: float, t: ArrayLike
) -> Values:
    position = np.ravel(t) % (2 * np.pi) * (len(functions) / (2 * np.pi))
    index = np.minimum(position.astype(int), len(functions) - 1)
    order = np.argsort(index, kind="stable")
    used, starts = np.unique(index[order], return_index=True)
    values = np.empty(position.shape, dtype=complex)
    for k, chosen in zip(used, np.split(order, starts)[1:], strict=True):
        values[chosen] = factor * functions[k](position[chosen] - k)
    return values.reshape(np.shape(t))
