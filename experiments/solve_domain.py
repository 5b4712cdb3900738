"""Solve one domain and write its tables. docs/workflow.md describes the columns."""

import json
from collections.abc import Iterator
from typing import Any, TypeAlias

import numpy as np
from experiments.newton_variants import newton_rows

import lemniscatic as lm
from experiments.job import Job, run
from experiments.sweep import Solve, Sweep, sweep_any, sweep_example
from experiments.tables import write_table, write_text
from lemniscatic.files import read_domain_file

Row: TypeAlias = dict[str, Any]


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
            "exponent": main.result.exponents[index],
            "capacity": main.result.capacity,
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
        yield case(solve) | {
            "backend": record.backend,
            "nodes": solve.nodes,
            "gmres_min": min(record.gmres_steps),
            "gmres_max": max(record.gmres_steps),
            "gmres_residual": max((r[-1] for r in record.gmres_residuals if len(r)), default=0.0),
            "products": record.products,
            "newton_steps": len(record.newton_steps) if converged else None,
            "cond_d": max(record.cond_d, default=None) if converged else None,
            "cond_schur": max(record.cond_schur, default=None) if converged else None,
            "error_estimate": solve.result.error_estimate if converged else None,
            "outcome": solve.outcome,
        }


def gmres_rows(sweep: Sweep) -> Iterator[Row]:
    for solve in sweep.solves:
        for system, residuals in enumerate(solve.diagnostics.gmres_residuals, 1):
            for step, residual in enumerate([1.0, *residuals]):
                yield case(solve) | {"system": system, "step": step, "residual": residual}


def boundary_rows(curves: list[lm.Curve], main: Solve) -> Iterator[Row]:
    """Each curve and its image. If Newton failed there is no image, and the table says so."""
    if main.outcome == "converged":
        outlines = main.result.boundary()
    else:
        t = np.linspace(0, 2 * np.pi, main.options["n"], endpoint=False)
        outlines = [(curve(t), np.full(len(t), complex(np.nan, np.nan))) for curve in curves]
    for component, (points, images) in enumerate(outlines, 1):
        for z, w in zip(points, images, strict=True):
            point = {"z_real": z.real, "z_imag": z.imag, "w_real": w.real, "w_imag": w.imag}
            yield {"component": component} | point


def tabulate(name: str, curves: list[lm.Curve], sweep: Sweep, backend: str) -> dict[str, list[Row]]:
    tables = {
        "parameters": parameter_rows(sweep),
        "errors": error_rows(sweep),
        "runs": run_rows(sweep),
        "gmres": gmres_rows(sweep),
        "newton": (case(sweep.main) | row for row in newton_rows(curves, sweep.main, backend)),
        "boundary": boundary_rows(curves, sweep.main),
    }
    return {table: [{"domain": name} | row for row in rows] for table, rows in tables.items()}


def remarks(sweep: Sweep, tol: float) -> Iterator[str]:
    """What a reader should know about a domain whose method was chosen for it."""
    if sweep.main.options["method"] == "paper":
        yield f"Solved by the paper's method with n = {sweep.main.options['n']}."
        estimate = sweep.reference.error_estimate
    else:
        yield (
            f"Solved by the automatic method with {sweep.main.nodes} nodes: the paper's method is "
            f"for closed curves, and is used here only if they are smooth and it reaches {tol:g}."
        )
        estimate = sweep.main.result.error_estimate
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
    for table, rows in tabulate(name, domain.curves, sweep, backend).items():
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
