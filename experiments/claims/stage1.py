"""The claims about the integral equations: GMRES, and the eigenvalues behind its speed."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from experiments.claims.criteria import PUBLISHED_STEPS, Claim, Example, judge, largest, span


def steps_to(gmres: pd.DataFrame, residual: float) -> pd.Series:
    """For each system, the first step below the residual, or infinity if there is none."""
    steps = gmres.step.astype(float).where(gmres.residual < residual, np.inf)
    return steps.groupby([gmres.domain, gmres.n, gmres.system]).min()


def fits_the_paper(number: int, steps: pd.Series) -> bool | None:
    """Whether these GMRES counts are within one step of the paper's for that example."""
    _, fewest, most = PUBLISHED_STEPS[number]
    return judge(steps, fewest - 1, most + 1)


def gmres_steps(example: Example, gmres: pd.DataFrame) -> Iterator[Claim]:
    if example.number not in PUBLISHED_STEPS:
        steps = steps_to(gmres[gmres.n >= 64], 1e-14)
        claim = "GMRES steps to 1e-14, over all radii, systems and n from 64"
        yield Claim("gmres", claim, "very few", span(steps), "at most 15", judge(steps, high=15))
        return
    residual, fewest, most = PUBLISHED_STEPS[example.number]
    steps = steps_to(gmres[gmres.n == example.n], residual)
    yield Claim(
        "gmres",
        f"GMRES steps to {residual:g} at n = {example.n}",
        span(np.array([fewest, most])),
        span(steps),
        "within one step",
        fits_the_paper(example.number, steps),
        fitted=True,
    )


def gmres_independence(example: Example, gmres: pd.DataFrame) -> Iterator[Claim]:
    """The paper makes this claim for a residual of 1e-12, and for n that resolves the curves."""
    steps = steps_to(gmres[gmres.n >= example.n // 4], 1e-12).groupby("domain")
    spread = (steps.max() - steps.min()) if gmres.n.max() >= example.n else pd.Series([])
    yield Claim(
        "gmres_spread",
        f"Steps to 1e-12 hardly depend on the right-hand side or on n ≥ {example.n // 4}",
        "virtually independent",
        f"they differ by {spread.max():g}",
        "at most 4, as in the paper's 14 to 18",
        judge(spread, high=4),
    )


def gmres_across_domains(gmres: pd.DataFrame, domains: str) -> Iterator[Claim]:
    steps = steps_to(gmres, 1e-12).groupby("domain").max()
    yield Claim(
        "gmres_domain",
        f"Steps to 1e-12 hardly depend on {domains}",
        "virtually independent",
        span(steps),
        "within a factor of 2",
        judge(steps, high=2 * steps[np.isfinite(steps)].min()) if len(steps) > 1 else None,
    )


def spectrum(eigenvalues: pd.DataFrame) -> Iterator[Claim]:
    real, imag = eigenvalues["real"], eigenvalues["imag"].abs()
    top = f"2 {'+' if real.max() >= 2 else '−'} {abs(real.max() - 2):.0e}"
    at_n = f"at n = {span(eigenvalues.n)}"
    yield Claim(
        "spectrum",
        f"The eigenvalues of I − N lie in (0, 2], {at_n}",
        "(0, 2] for large n",
        f"[{real.min():.3f}, {top}], |Im| {largest(imag)}",
        "positive, and within 1e-4 of the interval",
        judge(np.where(real > 0, np.hypot((real - 2).clip(lower=0), imag), np.inf), high=1e-4),
    )
    share = (np.hypot(real - 1, imag) < 0.1).groupby(eigenvalues.domain).mean()
    yield Claim(
        "cluster",
        f"The eigenvalues cluster at 1, {at_n}",
        "few outliers",
        f"{share.min():.0%} within 0.1 of 1",
        "at least 75%",
        judge(share, low=0.75),
    )
