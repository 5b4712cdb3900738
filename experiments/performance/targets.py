"""Gather the timings of the comparison, and hold them against the targets."""

from collections.abc import Iterator
from typing import Any, TypeAlias

import pandas as pd

from experiments.fitting import power_law
from experiments.job import Job, run
from experiments.tables import read_table, write_table

# case, quantity, measured value, "≥" or "≤", target
Criterion: TypeAlias = tuple[str, str, float, str, float]


def criteria(timings: pd.DataFrame, settings: dict[str, Any]) -> Iterator[Criterion]:
    table, targets = timings.set_index(["case", "side"]), settings["targets"]
    seconds = table["seconds"]
    dusts = []
    for name, case in settings["cases"].items():
        ours = table.loc[name, "ours"]
        if case["work"] == "product":
            peer = seconds[name, "peer"]
            yield name, "speed-up", peer / ours.seconds, "≥", targets["product_speedup"]
            yield name, "error", ours.error, "≤", targets["product_error"]
            planning = seconds[name, "plan"] / peer
            yield name, "plan, in fmm2d products", planning, "≤", targets["plan_in_products"]
        if "speedup" in case:
            yield name, "speed-up", seconds[name, "peer"] / ours.seconds, "≥", case["speedup"]
        if pd.notna(ours.tol):
            yield name, "error", ours.error, "≤", ours.tol
        if "faster_than" in case:
            yield name, "speed-up", seconds[case["faster_than"], "peer"] / ours.seconds, "≥", 1
        if case["work"] in ("dust_capacity", "dust_map"):
            yield name, "peak memory in MB", ours.peak_mb, "≤", targets["peak_mb"]
        if case["work"] == "dust_capacity":
            dusts.append((ours["size"], ours.seconds))
    if len(dusts) > 1:
        exponent, _ = power_law(*zip(*dusts, strict=True))
        yield "dust", "exponent of time in ℓ", exponent, "≤", targets["dust_exponent"]


def verdicts(timings: pd.DataFrame, settings: dict[str, Any]) -> pd.DataFrame:
    columns = ["case", "quantity", "measured", "relation", "target"]
    table = pd.DataFrame(criteria(timings, settings), columns=columns)
    met = (table.measured >= table.target).where(
        table.relation == "≥", table.measured <= table.target
    )
    return table.assign(verdict=met.map({True: "met", False: "missed"}))


def main(job: Job) -> None:
    timings = pd.concat(map(read_table, job.input.cases), ignore_index=True)
    write_table(job.output.timings, timings)
    write_table(job.output.targets, verdicts(timings, job.params.settings))


if __name__ == "__main__":
    run(main)
