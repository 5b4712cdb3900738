"""Solve one domain and write its tables. docs/workflow.md describes the columns."""

import json
from collections.abc import Iterator
from itertools import zip_longest
from typing import Any, TypeAlias

import lemniscatic as lm
from experiments.job import Job, run
from experiments.solves import AutomaticSolve, PublishedSolve, Solve, try_newton
from experiments.sweep import Sweep, sweep_any, sweep_example
from experiments.tables import write_table, write_text
from lemniscatic.files import read_domain_file

Row: TypeAlias = dict[str, Any]

PRINTED = {
    "our": lm.PaperMethod(jacobian="printed"),
    "published": lm.PaperMethod(jacobian="printed", start=lm.PublishedStart()),
}


def case(solve: Solve) -> Row:
    return {key: solve.options.get(key) for key in ("method", "n", "tol")}


def parameter_rows(sweep: Sweep) -> Iterator[Row]:
    main, reference = sweep.main, sweep.reference
    errors = reference.errors(main)
    length_floor = reference.error_estimate * reference.diameter
    for index, center in enumerate(main.centers):
        yield case(main) | {
            "component": index + 1,
            "center_real": center.real,
            "center_imag": center.imag,
            "exponent": main.exponents[index],
            "capacity": main.capacity,
            "center_error": errors["error_centers"] + length_floor,
            "exponent_error": errors["error_exponents"] + reference.error_estimate,
            "capacity_error": errors["error_capacity"] + length_floor,
        }


def error_rows(sweep: Sweep) -> Iterator[Row]:
    reference = sweep.reference
    for solve in sweep.solves:
        yield {
            **case(solve),
            "nodes": solve.nodes,
            **reference.errors(solve),
            "reference": reference.name,
            "reference_error": reference.error_estimate * reference.diameter,
        }


def run_rows(sweep: Sweep) -> Iterator[Row]:
    for solve in sweep.solves:
        record, converged = solve.diagnostics, solve.outcome == "converged"
        final = max((history[-1] for history in record.gmres_residuals if len(history)), default=0)
        yield case(solve) | {
            "backend": record.backend,
            "nodes": solve.nodes,
            "gmres_min": min(record.gmres_steps),
            "gmres_max": max(record.gmres_steps),
            "gmres_residual": final if isinstance(solve, PublishedSolve) else None,
            "products": record.products,
            "newton_steps": len(record.newton_steps) if converged else None,
            "cond_d": max(record.cond_d, default=None) if converged else None,
            "cond_schur": max(record.cond_schur, default=None) if converged else None,
            "error_estimate": solve.error_estimate if isinstance(solve, AutomaticSolve) else None,
            "outcome": solve.outcome,
        }


def gmres_rows(sweep: Sweep) -> Iterator[Row]:
    for solve in sweep.solves:
        for system, residuals in enumerate(solve.diagnostics.gmres_residuals, 1):
            for step, residual in enumerate([1.0, *residuals]):
                yield case(solve) | {"system": system, "step": step, "residual": residual}


def newton_rows(main: Solve) -> Iterator[Row]:
    runs = {("exact", "our"): (main.diagnostics, main.outcome)}
    if isinstance(main, PublishedSolve):
        for start, method in PRINTED.items():
            second, outcome = try_newton(*main.stage1, method)
            runs["printed", start] = second.diagnostics, outcome
    for (jacobian, start), (record, outcome) in runs.items():
        # A run that fails before its first step still has a row, for its outcome.
        history = zip_longest(record.newton_steps, record.cond_d, record.cond_schur)
        for step, (norm, cond_d, cond_schur) in enumerate(list(history) or [(None, None, None)]):
            yield case(main) | {
                "jacobian": jacobian,
                "start": start,
                "step": step,
                "step_norm": norm,
                "cond_d": cond_d,
                "cond_schur": cond_schur,
                "outcome": outcome,
            }


def boundary_rows(main: Solve) -> Iterator[Row]:
    for component, (points, images) in enumerate(main.outlines, 1):
        for z, w in zip(points, images, strict=True):
            point = {"z_real": z.real, "z_imag": z.imag, "w_real": w.real, "w_imag": w.imag}
            yield {"component": component} | point


def tabulate(name: str, sweep: Sweep) -> dict[str, list[Row]]:
    tables = {
        "parameters": parameter_rows(sweep),
        "errors": error_rows(sweep),
        "runs": run_rows(sweep),
        "gmres": gmres_rows(sweep),
        "newton": newton_rows(sweep.main),
        "boundary": boundary_rows(sweep.main),
    }
    return {table: [{"domain": name} | row for row in rows] for table, rows in tables.items()}


def remarks(sweep: Sweep, tol: float) -> Iterator[str]:
    """What a reader should know about a domain whose method was chosen for it."""
    main = sweep.main
    if isinstance(main, AutomaticSolve):
        estimate = main.error_estimate
        yield (
            f"Solved by the automatic method with {main.nodes} nodes. The paper's method is used "
            f"only for smooth closed curves on which it reaches {tol:g}."
        )
    else:
        estimate = sweep.reference.error_estimate
        yield f"Solved by the paper's method with n = {main.options['n']}."
    if estimate > tol:
        yield f"Warning: the estimated error is {estimate:.1e}, above the {tol:g} asked for."


def main(job: Job) -> None:
    name, settings, backend = job.wildcards.domain, job.params.settings, job.params.backend
    domain = read_domain_file(job.input.domain, smooth=job.params.smooth)
    notes = list(domain.notes)
    if "reference" in settings:
        sweep = sweep_example(domain.curves, settings, backend)
    else:
        sweep = sweep_any(domain.curves, settings, backend)
        notes += remarks(sweep, settings["tol"])
    for table, rows in tabulate(name, sweep).items():
        write_table(job.output[table], rows)
    about = {
        "version": 1,
        "title": domain.title or name,
        "description": domain.description or "",
        "reconstructed": domain.reconstructed,
        "notes": notes,
    }
    write_text(job.output.about, json.dumps(about, indent=2) + "\n")


if __name__ == "__main__":
    run(main)
