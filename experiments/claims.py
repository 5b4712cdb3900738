"""The paper's claims, each with a stated criterion and a verdict computed from the tables."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
import pandas as pd

from experiments.job import Job, run
from experiments.tables import read_table, write_table, write_text

ERRORS = ["error_centers", "error_exponents", "error_capacity"]


class Example(NamedTuple):
    number: int
    domains: list[str]
    n: int


EXAMPLES = [
    Example(1, ["two_circles_r05", "two_circles_r07", "two_circles_r09"], 256),
    Example(2, ["seven_curves"], 256),
    Example(3, ["circles_64"], 256),
    Example(4, ["four_squares"], 1024),
    Example(5, ["three_bratwursts"], 1024),
]
# The residual that the paper counts GMRES steps to, and its fewest and most steps.
PUBLISHED_STEPS = {2: (1e-14, 36, 36), 3: (2e-14, 14, 18), 4: (1e-14, 26, 26), 5: (1e-14, 32, 34)}


class Claim(NamedTuple):
    """`holds` is None if the configuration left out the solves that the claim is about."""

    id: str
    claim: str
    paper: str
    ours: str
    criterion: str
    holds: bool | None


def judge(
    values: pd.Series | np.ndarray, low: float = -np.inf, high: float = np.inf
) -> bool | None:
    """Whether all values lie in [low, high]; a NaN does not."""
    return bool(np.all((low <= values) & (values <= high))) if len(values) else None


def span(values: pd.Series | np.ndarray) -> str:
    low, high = (
        (f"{value:g}" for value in (np.min(values), np.max(values))) if len(values) else "  "
    )
    return low if low == high else f"{low} to {high}"


def largest(values: pd.Series) -> str:
    value = values.max(skipna=False)
    return f"up to {value:.0f}" if 10 <= value < 1e5 else f"up to {value:.2g}"


def steps_to(gmres: pd.DataFrame, residual: float) -> pd.Series:
    """For each system, the first step below the residual, or infinity if there is none."""
    steps = gmres.step.where(gmres.residual < residual, np.inf)
    return steps.groupby([gmres.domain, gmres.n, gmres.system]).min()


def accuracy(errors: pd.DataFrame) -> Iterator[Claim]:
    worst = errors[ERRORS].max(axis=1, skipna=False)
    at_64, beyond = worst[errors.n == 64], worst[errors.n > 64]
    yield Claim(
        "errors_at_64",
        "At n = 64 the errors in a, m and τ are close to rounding",
        "near 1e-16",
        largest(at_64),
        "at most 1e-14",
        judge(at_64, high=1e-14),
    )
    yield Claim(
        "errors_beyond_64",
        "The errors stay small for larger n",
        "of order 1e-14 or less",
        largest(beyond),
        "at most 5e-14",
        judge(beyond, high=5e-14),
    )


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
        judge(steps, fewest - 1, most + 1),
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


def conditioning(example: Example, runs: pd.DataFrame) -> Iterator[Claim]:
    runs = runs[runs.n == example.n]
    yield Claim(
        "conditioning",
        "D and the Schur matrix stay well conditioned (exact Jacobian, our start)",
        "quite well conditioned",
        f"D {largest(runs.cond_d)}, Schur {largest(runs.cond_schur)}",
        "both at most 1e4",
        judge(runs[["cond_d", "cond_schur"]].to_numpy(), high=1e4),
    )


def symmetry(parameters: pd.DataFrame) -> Iterator[Claim]:
    """The image is fixed by a, m and τ, so it is symmetric if the pairs (a, m) are."""
    a = (parameters.center_real + 1j * parameters.center_imag).to_numpy()
    m = parameters.exponent.to_numpy()
    mirrored = np.array([a.conj(), -a.conj()])[:, :, None]
    defect = np.maximum(np.abs(mirrored - a), np.abs(m[:, None] - m)).min(axis=2).ravel()
    yield Claim(
        "symmetry",
        "The image is symmetric in both axes",
        "symmetric",
        f"a and m match their mirror images to {defect.max():.1e}",
        "at most 1e-11",
        judge(defect, high=1e-11),
    )


def stage_one_cost(cost: pd.DataFrame) -> Iterator[Claim]:
    """A fast product takes O(ℓ n log n), so the claim is that there are O(ℓ) products."""
    work = cost.products * cost.components * cost.n
    design = np.column_stack([np.log(cost.components), np.log(cost.n), np.ones(len(cost))])
    in_curves, in_nodes, _ = np.linalg.lstsq(design, np.log(work))[0]
    yield Claim(
        "cost",
        "The cost of stage 1, counted as products × nodes on the first ℓ circles",
        "O(ℓ² n log n)",
        f"ℓ^{in_curves:.2f} n^{in_nodes:.2f}",
        "fitted exponents at most 2.25 and 1.25",
        bool(in_curves <= 2.25 and in_nodes <= 1.25),
    )


def claims_of(example: Example, tables: dict[str, pd.DataFrame]) -> Iterator[Claim]:
    def own(name: str) -> pd.DataFrame:
        """This example's rows by the paper's method; the automatic one has no n."""
        table = tables[name]
        return table[table.domain.isin(example.domains) & table.n.notna()]

    if example.number == 1:
        yield from accuracy(own("errors"))
    yield from gmres_steps(example, own("gmres"))
    yield from gmres_independence(example, own("gmres"))
    yield from spectrum(own("eigenvalues"))
    yield from conditioning(example, own("runs"))
    if example.number == 3:
        yield from symmetry(own("parameters"))
        yield from stage_one_cost(tables["cost"])


def claims_table(tables: dict[str, pd.DataFrame]) -> pd.DataFrame:
    return pd.DataFrame(
        {
            "example": example.number,
            "id": claim.id,
            "claim": claim.claim,
            "paper": claim.paper,
            "ours": "" if claim.holds is None else claim.ours,
            "criterion": claim.criterion,
            "verdict": {True: "holds", False: "fails", None: "not tested"}[claim.holds],
            "geometry": "published" if example.number == 1 else "reconstructed",
        }
        for example in EXAMPLES
        for claim in claims_of(example, tables)
    )


def as_markdown(table: pd.DataFrame) -> str:
    dagger = table.geometry.map({"published": "", "reconstructed": "†"})
    shown = table.assign(example=table.example.astype(str) + dagger)
    shown = shown.drop(columns=["id", "geometry"])
    rows = [shown.columns, ["---"] * shown.shape[1], *shown.itertuples(index=False)]
    lines = ["| " + " | ".join(cell.replace("|", r"\|") for cell in row) + " |" for row in rows]
    note = (
        "† The geometry is our reconstruction, chosen so that the GMRES counts match the paper's. "
        "A match shows a comparable problem; it is no independent confirmation."
    )
    return "\n".join(["# The paper's claims", "", *lines, "", note, ""])


def main(job: Job) -> None:
    tables = {name: read_table(path) for name, path in job.input.items() if name != "code"}
    table = claims_table(tables)
    write_table(job.output.table, table)
    write_text(job.output.markdown, as_markdown(table))


if __name__ == "__main__":
    run(main)
