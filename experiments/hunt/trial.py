"""One seeded trial: draw a set and a call, solve, and judge every output."""

import contextlib
import signal
import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.random import Generator

import lemniscatic as lm
from experiments.hunt import connected, joined, lemniscates, polygonal, several
from experiments.hunt.case import Case, log_uniform, turns
from experiments.hunt.promises import ESTIMATED, Error, Judge, heard
from experiments.studies.shapes import moved

# A seed's family is its remainder, so any run of seeds visits them all in turn.
FAMILIES: tuple[Callable[[Generator], Case], ...] = (
    *(connected.ellipse, connected.bump, connected.hypocycloid, connected.airfoil),
    *(connected.cardioid, connected.arc, polygonal.polygon, polygonal.bent_slit, polygonal.star),
    *(joined.cross, joined.spiked_disc, joined.tangent_discs, joined.overlapping_discs),
    *(several.two_circles, several.disc_and_slit, several.radial_slits, several.curved_slits),
    *(several.ovals, lemniscates.islands, lemniscates.crowded_saddles, lemniscates.lobes),
)
DEFAULT_TOL = 1e-10
SAFETY = 10  # The error is at most this many times the estimate.
SECONDS = 30.0  # of processor time for a trial, some hundred times what is typical
# The outcomes that break a promise. The others are "right", "warned" and "refused".
FINDINGS = ("silently wrong", "underestimated", "too slow", "crashed")


def family_of(seed: int) -> str:
    return FAMILIES[seed % len(FAMILIES)].__name__


@dataclass(frozen=True)
class Trial:
    seed: int
    judge: Judge
    entry: str
    options: dict[str, Any]

    @staticmethod
    def of(seed: int) -> "Trial":
        rng = np.random.default_rng([seed, 0])
        with np.errstate(all="ignore"):  # The formulas also meet points where they do not hold.
            case = FAMILIES[seed % len(FAMILIES)](np.random.default_rng([seed, 1]))
        entry = str(rng.choice(["solve", "green_function", "capacity"], p=[0.7, 0.2, 0.1]))
        options: dict[str, Any] = {}
        if rng.random() < 0.65:
            options["tol"] = float(f"{log_uniform(rng, 1e-13, 1e-2):.1e}")
            if rng.random() < 0.3:
                options["n"] = 2 * int(log_uniform(rng, 8, 256))
                if all(p.closed for p in case.pieces) and not case.joined and rng.random() < 0.25:
                    options["method"] = "paper"
        if rng.random() < 0.4:
            return Trial(seed, Judge(case), entry, options)
        factor = complex(log_uniform(rng, 1e-6, 1e6) * turns(rng))
        shift = complex(factor * log_uniform(rng, 1e-2, 30) * turns(rng))
        return Trial(seed, Judge(case, factor, shift), entry, options)

    def curves(self) -> list[lm.Curve]:
        case, factor, shift = self.judge.case, self.judge.factor, self.judge.shift
        pieces = [p if factor == 1 else moved(p, factor, shift) for p in case.pieces]
        return lm.union(pieces) if case.joined else pieces

    def errors(self, result: Any) -> list[Error]:
        if self.entry == "solve":
            return list(self.judge.of_map(result))
        if self.entry == "capacity":
            return list(self.judge.of_capacity(result))
        return list(self.judge.of_green(result, result))


class OutOfTime(BaseException):
    """No `except Exception` in the solver may swallow this."""


@contextlib.contextmanager
def time_limit(seconds: float) -> Iterator[None]:
    """Processor time, so that a busy machine makes no finding."""

    def stop(*_: object) -> None:
        signal.setitimer(signal.ITIMER_PROF, 0)
        raise OutOfTime

    previous = signal.signal(signal.SIGPROF, stop)
    # It repeats, since Python can miss a signal that reaches another thread.
    signal.setitimer(signal.ITIMER_PROF, seconds, 0.05)
    try:
        yield
    finally:
        signal.setitimer(signal.ITIMER_PROF, 0)
        signal.signal(signal.SIGPROF, previous)


def verdict(
    errors: list[Error], tol: float, estimate: float | None, warning: str
) -> tuple[str, Error]:
    """The outcome of a solve, and the error that decides it."""
    unwarned = [error for error in errors if not error.warned]
    worst = max(unwarned, key=lambda error: error.size)
    estimated = max((e for e in errors if e.output in ESTIMATED), key=lambda error: error.size)
    if worst.size > tol and not warning:
        return "silently wrong", worst
    if estimate is not None and estimated.size > SAFETY * estimate:
        return "underestimated", estimated
    return "warned" if warning else "right", worst


def run(seed: int, seconds: float = SECONDS) -> dict[str, Any]:
    """The row of a seed in the hunt's table."""
    trial, start = Trial.of(seed), time.process_time()
    tol = trial.options.get("tol", DEFAULT_TOL)
    row: dict[str, Any] = {
        "seed": seed,
        "family": family_of(seed),
        "entry": trial.entry,
        "tol": tol,
        "n": trial.options.get("n"),
        "method": trial.options.get("method", "auto"),
        **dict.fromkeys(["outcome", "output", "error", "estimate", "error_estimated"]),
        **dict.fromkeys(["above_tol", "evaluation_warned"], ""),
    }
    try:
        with time_limit(seconds):
            result, message = heard(getattr(lm, trial.entry), trial.curves(), **trial.options)
            errors = trial.errors(result)
    except (lm.ConvergenceError, lm.DomainError) as error:
        row["outcome"], message = "refused", str(error)
    except OutOfTime:
        row["outcome"], message = "too slow", f"unfinished after {seconds:g} s of processor time"
    except Exception as error:
        row["outcome"], message = "crashed", f"{type(error).__name__}: {error}"
    else:
        row["estimate"] = getattr(result, "error_estimate", None)
        row["error_estimated"] = max(e.size for e in errors if e.output in ESTIMATED)
        row["outcome"], worst = verdict(errors, tol, row["estimate"], message)
        row |= {"output": worst.output, "error": worst.size}
        above = (f"{e.output} {e.size:.0e}" for e in errors if e.size > tol and not e.warned)
        row["above_tol"] = ", ".join(above)
        row["evaluation_warned"] = ", ".join(error.output for error in errors if error.warned)
    return row | {"seconds": time.process_time() - start, "message": message}
