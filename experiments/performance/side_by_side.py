"""Time one case of the comparison with the published algorithm and with fmm2d.

Each case has a process of its own, whose peak memory so far is recorded with each time.
"""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable, Iterator
from functools import partial
from typing import Any, TypeAlias

import numpy as np

import lemniscatic as lm
from experiments.job import Job, peak_megabytes, run
from experiments.performance.dust import dust, dust_sum, grid, product_error
from experiments.studies.judging import REFERENCE_TOL, parameter_error, quietly
from experiments.tables import write_table
from lemniscatic import sums
from lemniscatic.threads import limit_threads

Row: TypeAlias = dict[str, Any]

COLUMNS = ["side", "seconds", "first_call_seconds", "calls", "error", "tol", "size", "peak_mb"]
SECONDS_OF_REPEATS = 2.0
LONG_CALL = 30.0  # A call this long is not repeated.
TURNS = 8


def timed(side: str, call: Callable[[], Any]) -> tuple[Any, Row]:
    """The result, the time of the first call, and the median time of the later ones."""
    times: list[float] = []
    while len(times) < 3 or sum(times[1:]) < SECONDS_OF_REPEATS:
        result = None  # or two results would count towards the peak
        result = _clocked(call, times)
        if times[-1] > LONG_CALL:
            break
    return result, _row(side, times)


def in_turns(**sides: Callable[[], Any]) -> list[tuple[Any, Row]]:
    """`timed` for short calls that take turns, so that a drift in the machine's speed hits all."""
    times: dict[str, list[float]] = {side: [] for side in sides}
    for _ in range(TURNS):
        results = {side: _clocked(call, times[side]) for side, call in sides.items()}
    return [(results[side], _row(side, times[side])) for side in sides]


def _clocked(call: Callable[[], Any], times: list[float]) -> Any:
    start = time.perf_counter()
    result = call()
    times.append(time.perf_counter() - start)
    return result


def _row(side: str, times: list[float]) -> Row:
    return {
        "side": side,
        "seconds": float(np.median(times[1:] or times)),
        "first_call_seconds": times[0],
        "calls": len(times),
        "peak_mb": peak_megabytes(),
    }


def product(levels: int, n: int) -> Iterator[Row]:
    nodes, density = dust_sum(levels, n)

    def plan_and_apply() -> sums.Plan:
        plan = sums.plan(nodes, backend="multipole")
        plan.cauchy(density)  # A plan finishes its work on first use.
        return plan

    plan, row = timed("plan", plan_and_apply)
    yield row | {"size": nodes.size}
    for side, planned in [("ours", plan), ("peer", sums.plan(nodes, backend="fmm2d"))]:
        values, row = timed(side, partial(planned.cauchy, density))
        yield row | {"size": nodes.size, "error": product_error(nodes, density, values)}


def example(domain: list[lm.Curve], n: int, same_n: bool = False) -> Iterator[Row]:
    """The whole map. Without `same_n`, tol is the error in a, m and τ that the peer reaches."""
    published = partial(quietly, lm.solve, domain, n=n, method="paper", backend="fmm2d")
    tol = None if same_n else max(parameter_error(published(), domain), REFERENCE_TOL)
    ours = partial(quietly, lm.solve, domain, **({"n": n} if same_n else {"tol": tol}))
    if same_n:
        results = [timed("ours", ours), timed("peer", published)]
    else:
        results = in_turns(ours=ours, peer=published)
    results[0][1]["tol"] = tol
    for phi, row in results:
        yield row | {"size": sum(phi.diagnostics.nodes), "error": parameter_error(phi, domain)}


def evaluation(domain: list[lm.Curve], n: int, points: int) -> Iterator[Row]:
    """Φ on a grid, planning included. The error is the difference between the two sides."""
    z = grid(points)
    phi = lm.solve(domain, n=n, backend="multipole")
    ours, our_row = timed("ours", partial(phi, z))
    theirs, their_row = timed("peer", partial(lm.solve(domain, n=n, backend="fmm2d"), z))
    yield our_row | {"size": z.size, "error": np.nanmax(np.abs(ours - theirs)) / phi.diameter}
    yield their_row | {"size": z.size}


def dust_capacity(levels: int, capacity: float | None = None) -> Iterator[Row]:
    value, row = timed("ours", partial(lm.capacity, dust(levels)))
    yield row | {"size": 4**levels, "error": capacity and abs(value - capacity)}


def dust_map(levels: int) -> Iterator[Row]:
    phi, row = timed("ours", partial(lm.solve, dust(levels)))
    yield row | {"size": 4**levels, "error": phi.error_estimate}


def compiler() -> Iterator[Row]:
    """A new process that makes one large product: first with Numba's cache empty, then full."""
    program = (
        "import numpy as np; from lemniscatic.sums import plan;"
        "z = np.exp(1j * np.arange(2**14)); plan(z).cauchy(z)"
    )
    with tempfile.TemporaryDirectory() as cache:
        environment = os.environ | {"NUMBA_CACHE_DIR": cache}
        start = partial(
            subprocess.run, [sys.executable, "-c", program], env=environment, check=True
        )
        yield timed("ours", start)[1] | {"size": 2**14, "peak_mb": None}


WORK: dict[str, Callable[..., Iterator[Row]]] = {
    work.__name__: work
    for work in (product, example, evaluation, dust_capacity, dust_map, compiler)
}


def main(job: Job) -> None:
    case = job.params.case
    settings = {key: case[key] for key in case.keys() - {"work", "speedup", "faster_than"}}
    if "domain" in case:
        settings["domain"] = lm.read_domain(job.input.domain[0])
    with limit_threads(job.params.threads):
        rows = list(WORK[case["work"]](**settings))
    name = {"case": job.wildcards.case}
    write_table(job.output.table, [name | {key: row.get(key) for key in COLUMNS} for row in rows])


if __name__ == "__main__":
    run(main)
