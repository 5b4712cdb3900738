"""What the workflow has to build: which domains there are, and the sections of the report."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Any, TypeAlias

import yaml

Section: TypeAlias = dict[str, Any]

_SECTIONS = Path(__file__).parent / "report"
_USER_FIGURES = {
    "map": "The domain and its image; the red dots are the centres.",
    "errors": "Errors against the finest solve by the automatic method.",
    "gmres": "Stage 1: the GMRES residuals of every linear system in the convergence study.",
    "newton": (
        "Stage 2: Newton's method or, for the automatic method, the residuals of the welding "
        "equation that takes its place."
    ),
}


def find_domains(folders: Iterable[Path], files: Iterable[Path]) -> dict[str, Path]:
    """Domain files by name. A name is the file's stem, made safe for paths and tables."""
    dropped = [
        path
        for folder in folders
        for path in sorted(folder.glob("*.*"))
        if not path.name.startswith((".", "#")) and not path.name.endswith(("~", ".md"))
    ]
    domains: dict[str, Path] = {}
    for path in [*dropped, *files]:
        if not path.is_file():
            raise ValueError(f"the domain file {path} does not exist")
        if set("{}") & set(str(path)):
            raise ValueError(f"Snakemake reads the braces in {path} as a pattern; rename the file")
        name = re.sub(r"[^\w-]+", "_", path.stem).strip("_-") or "domain"
        if not domains.setdefault(name, path).samefile(path):
            raise ValueError(f"{domains[name]} and {path} are both called {name!r}; rename one")
    return domains


def sections(domains: Iterable[str], topics: Iterable[str]) -> list[Section]:
    """The paper's examples, then every other domain, then the topics."""
    examples = _read("examples")
    shown = {name for section in examples for name in section["domains"]}
    others = [_user_section(name, examples[0]["tables"]) for name in domains if name not in shown]
    further = [section for topic in topics for section in _read(topic)]
    return examples + others + [section for section in further if _is_wanted(section)]


def files_of(section: Section) -> list[str]:
    return [item["path"] for item in section.get("figures", []) + section.get("tables", [])]


def _is_wanted(section: Section) -> bool:
    return not section.get("optional") or all(Path(path).exists() for path in files_of(section))


def _user_section(name: str, tables: list[dict[str, Any]]) -> Section:
    figures = [
        {"path": f"figures/domains/{name}/{plot}.png", "plot": plot, "caption": caption}
        for plot, caption in _USER_FIGURES.items()
    ]
    return {"domains": [name], "figures": figures, "tables": tables}


def _read(topic: str) -> list[Section]:
    return yaml.safe_load((_SECTIONS / f"{topic}.yaml").read_bytes())
