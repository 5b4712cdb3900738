"""The claims about Newton's method, each for the iteration as printed and for ours.

`runs` has a row for each run, with the largest condition numbers along it.
"""

from collections.abc import Iterator

import pandas as pd

from experiments.claims.criteria import AS_PRINTED, OURS, Claim, judge, largest, span

CONDITIONS = ["cond_d", "cond_schur"]


def newton(runs: pd.DataFrame) -> Iterator[Claim]:
    ours, printed = runs[runs.jacobian == "exact"], runs[runs.jacobian == "printed"]
    yield _published_start(printed[printed.start == "published"])
    yield _our_start(ours)
    yield _conditioning("conditioning_printed", AS_PRINTED, printed)
    yield _conditioning("conditioning", OURS, ours)


def _published_start(runs: pd.DataFrame) -> Claim:
    """The paper asks only for some factor above 1, so one start that works is enough."""
    good = runs[runs.outcome == "converged"]
    holds = set(good.domain) == set(runs.domain) if len(runs) else None
    factors = " or ".join(f"{factor:g}" for factor in good.factor.unique())
    found = f"{span(good.newton_steps)} steps from the factor {factors}"
    tried = len(runs.drop_duplicates(["factor", "radius"]))
    return Claim(
        "start_printed",
        "Newton converges from scaled centres of mass and small circles",
        "a good choice, for some factor above 1",
        found if holds else f"none of {tried} starts reaches the map",
        "some start that we try reaches the map",
        holds,
        AS_PRINTED,
    )


def _our_start(runs: pd.DataFrame) -> Claim:
    failures = runs.outcome[runs.outcome != "converged"]
    return Claim(
        "start",
        "Newton converges from the equilibrium measure, with limited steps",
        "an open question",
        ", ".join(failures.unique()) or f"{span(runs.newton_steps)} steps",
        "it reaches the map",
        failures.empty if len(runs) else None,
        OURS,
    )


def _conditioning(name: str, method: str, runs: pd.DataFrame) -> Claim:
    """The paper speaks of runs that converge; a failure counts against the start alone."""
    runs = runs[runs.outcome == "converged"]
    found = [
        f"from {'our' if start == 'our' else 'the published'} start, "
        f"D {largest(rows.cond_d)} and Schur {largest(rows.cond_schur)}"
        for start, rows in runs.groupby("start")
    ]
    return Claim(
        name,
        "D and the Schur matrix stay well conditioned",
        "quite well conditioned",
        "; ".join(found),
        "both at most 1e4",
        judge(runs[CONDITIONS].to_numpy(), high=1e4),
        method,
    )
