"""The convergence study of one domain: which solves are made, and what they are measured by."""

import logging
from dataclasses import dataclass
from typing import Any

import numpy as np

import lemniscatic as lm
from experiments.solves import AutomaticSolve, Solve, solve_as_published, solve_automatically
from lemniscatic import exact

log = logging.getLogger("experiments")


@dataclass(frozen=True)
class Reference:
    name: str
    centers: np.ndarray
    exponents: np.ndarray
    capacity: float
    diameter: float
    error_estimate: float

    def errors(self, solve: Solve) -> dict[str, float]:
        """The paper's three absolute errors."""
        return {
            "error_centers": np.abs(solve.centers - self.centers).max(),
            "error_exponents": np.abs(solve.exponents - self.exponents).max(),
            "error_capacity": abs(solve.capacity - self.capacity),
        }

    def agrees_with(self, solve: Solve, tol: float) -> bool:
        scales = [self.diameter, 1, self.diameter]
        return all(np.array([*self.errors(solve).values()]) <= tol * np.array(scales))


@dataclass(frozen=True)
class Sweep:
    """`main` gives the parameters and the pictures."""

    solves: list[Solve]
    main: Solve
    reference: Reference


def sweep_example(curves: list[lm.Curve], settings: dict[str, Any], backend: str) -> Sweep:
    """The paper's method at each n, and the automatic one, so that the gate watches both."""
    if settings["reference"] == "closed form":
        reference = _closed_form(curves)
    else:
        reference = _as_reference(solve_automatically(curves, backend, **settings["reference"]))
    sizes = sorted({*settings["sweep"], settings["n"]})
    solves: list[Solve] = [solve_as_published(curves, backend, n) for n in sizes]
    automatic = solve_automatically(curves, backend, tol=settings["tol"])
    return Sweep([*solves, automatic], solves[sizes.index(settings["n"])], reference)


def sweep_any(curves: list[lm.Curve], settings: dict[str, Any], backend: str) -> Sweep:
    """The paper's method if it reaches the tolerance on this domain, else the automatic one."""
    *coarser, finest = ladder = _refine(curves, settings, backend)
    reference = _as_reference(finest)
    if all(curve.closed and not curve.corners for curve in curves):
        solves: list[Solve] = []
        for n in sorted(settings["n"]):
            # With ℓ systems to solve, the paper's method does the work of ℓ² n nodes.
            if n * len(curves) ** 2 > 8 * settings["max_nodes"]:
                break
            solves.append(solve_as_published(curves, backend, n))
            if len(solves) >= 3 and reference.agrees_with(solves[-1], settings["tol"]):
                return Sweep(solves, solves[-1], reference)
    main = next((step for step in ladder if step.options["tol"] <= settings["tol"]), finest)
    return Sweep([*coarser], main, reference)


def _refine(curves: list[lm.Curve], settings: dict[str, Any], backend: str) -> list[AutomaticSolve]:
    """At least two automatic solves, down to one step beyond the tolerance where that can be."""
    ladder: list[AutomaticSolve] = []
    failure: Exception = ValueError("the tolerances allow fewer than two solves")
    for tol in sorted(settings["tolerances"], reverse=True):
        try:
            solve = solve_automatically(curves, backend, tol=tol)
        except (lm.ConvergenceError, lm.DomainError) as error:
            log.info("no result at tol = %g: %s", tol, error)
            failure = error
            continue
        ladder.append(solve)
        at_limit = solve.nodes >= settings["max_nodes"] or solve.error_estimate > tol
        if len(ladder) >= 2 and (at_limit or tol < settings["tol"]):
            break
    if len(ladder) < 2:
        raise failure
    return ladder


def _as_reference(solve: AutomaticSolve) -> Reference:
    name = " ".join(["auto", *(f"{k}={v:g}" for k, v in solve.options.items() if k != "method")])
    return Reference(
        name, solve.centers, solve.exponents, solve.capacity, solve.diameter, solve.error_estimate
    )


def _closed_form(curves: list[lm.Curve]) -> Reference:
    circles = [(curve.center, curve.radius) for curve in curves if isinstance(curve, lm.Circle)]
    radius = circles[0][1] if circles else 0
    if len(curves) != 2 or circles != [(1, radius), (-1, radius)]:
        raise ValueError("the closed form is for two equal circles about 1 and −1, in that order")
    known = exact.two_circles(radius)
    centers, exponents = np.asarray(known.centers), np.asarray(known.exponents)
    return Reference("closed form", centers, exponents, known.capacity, 2 + 2 * radius, 0.0)
