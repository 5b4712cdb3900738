"""Which cases the target `performance` times."""

from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeAlias

Cases: TypeAlias = dict[str, dict[str, Any]]


def all_cases(
    settings: dict[str, Any],
    domains: Mapping[str, Path],
    find_files: Callable[[list[str]], Mapping[str, Path]],
) -> Cases:
    """The configured cases and one for each of the user's outlines, with `domain` as a path."""
    cases = {name: dict(case) for name, case in settings["cases"].items()}
    for name, case in cases.items():
        if "domain" in case:
            if case["domain"] not in domains:
                raise ValueError(f"the case {name} names an unknown domain, {case['domain']}")
            case["domain"] = str(domains[case["domain"]])
    for kind, remark in [("outline", ""), ("capacity_outline", ", the capacity alone")]:
        for name, path in find_files(as_list(settings[f"{kind}s"])).items():
            file = {"title": path.name + remark, "domain": str(path)}
            cases[f"{kind}_{name}"] = settings[f"{kind}_case"] | file
    return cases


def chosen(cases: Cases, settings: dict[str, Any]) -> Cases:
    skipped = set(as_list(settings["skip"]))
    if unknown := skipped - cases.keys():
        raise ValueError(f"there is no case to skip called {', '.join(sorted(unknown))}")
    if settings["outlines"]:
        skipped.add("archipelago")
    return {name: case for name, case in cases.items() if name not in skipped}


def as_list(names: str | list[str]) -> list[str]:
    return [names] if isinstance(names, str) else names
