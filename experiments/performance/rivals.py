"""The default method beside the paper's, and beside the short scripts that a user might write."""

from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache, partial

import numpy as np

import lemniscatic as lm
from experiments.performance.timing import Row, in_turns
from experiments.studies.judging import REFERENCE_TOL, Answer, finer_answer, quietly
from lemniscatic import exact, sums
from lemniscatic.benchmark.solvers import chebyshev, symm

DEFAULT_TOL = 1e-10
LARGEST_N = 4096
SCRIPTS = {"symm": symm.capacity, "chebyshev": chebyshev.capacity}


def error_measure(curves: list[lm.Curve]) -> Callable[[lm.ConformalMap], float]:
    """The largest error in a, m and τ, against one solve near the rounding floor."""
    reference, _ = finer_answer(curves, np.empty(0), tol=REFERENCE_TOL)

    def error(phi: lm.ConformalMap) -> float:
        answer = Answer(phi.capacity, phi.exponents, phi.centers, None)
        return max(answer.errors(reference, phi.diameter).values())

    return error


def smallest_n(enough: Callable[[int], bool]) -> int:
    """An even n that is enough while n − 2 is not, by doubling and then bisection."""
    too_few, n = 2, 4
    while not enough(n):
        if n >= LARGEST_N:
            raise ValueError(f"the paper's method does not reach the accuracy with n = {n}")
        too_few, n = n, 2 * n
    while n - too_few > 2:
        middle = (too_few + n) // 4 * 2
        too_few, n = (too_few, middle) if enough(middle) else (middle, n)
    return n


def example(
    patience: float,
    domain: list[lm.Curve],
    n: int | None = None,
    tol: float | None = None,
    same_n: bool = False,
) -> Iterator[Row]:
    """The whole map. A `tol` sets the paper's n; else n sets our `tol`, or with `same_n` our n.

    The paper's method is timed on fmm2d, as "peer", and on our own sums.
    """
    error = error_measure(domain)
    published = partial(lm.solve, domain, method="paper")

    @cache
    def published_error(n: int) -> float:
        with suppress(lm.ConvergenceError, lm.DomainError):  # both can mean too few nodes
            return error(quietly(lm.solve, domain, method="paper", n=n))
        return np.inf

    if n is None:
        goal = tol = tol or DEFAULT_TOL
        n = smallest_n(lambda size: published_error(size) <= goal)
    elif not same_n:
        tol = max(published_error(n), REFERENCE_TOL)
    calls = {
        "ours": partial(lm.solve, domain, n=n if same_n else None, tol=tol or DEFAULT_TOL),
        "own sums": partial(published, n=n),
    }
    if sums.has_fmm2d():
        calls["peer"] = partial(published, n=n, backend="fmm2d")
    for side in in_turns(patience, **calls):
        phi = side.result
        setting = {"tol": tol} if side.name == "ours" and not same_n else {"n": n}
        yield side.row(size=sum(phi.diagnostics.nodes), error=error(phi), **setting)


def fixed_n(patience: float, domain: list[lm.Curve], n: int) -> Iterator[Row]:
    (ours,) = in_turns(patience, ours=partial(lm.solve, domain, n=n))
    row = ours.row(size=sum(ours.result.diagnostics.nodes), n=n)  # before the reference's memory
    yield row | {"error": error_measure(domain)(ours.result)}


def script(
    patience: float,
    rival: str,
    domain: list[lm.Curve] | None = None,
    intervals: list[float] | None = None,
    whole_map: bool = False,
) -> Iterator[Row]:
    """Our capacity, or our whole map, beside a script's capacity. Errors are in the capacity."""
    if domain is None:
        known = exact.intervals(intervals or [])
        domain, capacity = list(known.curves), known.capacity
    else:
        capacity = finer_answer(domain, np.empty(0), tol=REFERENCE_TOL)[0].capacity
    diameter = lm.green_function(domain, tol=1e-4).diameter
    sides = in_turns(
        patience,
        ours=(lambda: lm.solve(domain).capacity) if whole_map else partial(lm.capacity, domain),
        peer=partial(SCRIPTS[rival], domain, DEFAULT_TOL),
    )
    for side in sides:
        error = abs(side.result - capacity) / diameter
        yield side.row(size=len(domain), error=error, tol=DEFAULT_TOL)
