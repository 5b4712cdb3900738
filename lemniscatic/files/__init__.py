"""Reading domains from files. docs/formats.md describes the formats and their limits."""

import os
from dataclasses import replace
from pathlib import Path

from lemniscatic.curves import Curve
from lemniscatic.errors import DomainError
from lemniscatic.files.document import parse_json, parse_yaml
from lemniscatic.files.domain_file import DomainFile
from lemniscatic.files.native import read_native
from lemniscatic.files.text import read_text

__all__ = ["DomainFile", "read_domain", "read_domain_file"]


def read_domain(path: str | os.PathLike[str], *, smooth: bool = False) -> list[Curve]:
    """Return the curves in a file."""
    return read_domain_file(path, smooth=smooth).curves


def read_domain_file(path: str | os.PathLike[str], *, smooth: bool = False) -> DomainFile:
    """Return the curves in a file with its title, its description and notes on the reading."""
    path = Path(path)
    notes: list[str] = []
    try:
        text = read_text(path, notes)
        domain = read_native(parse_json(text) if path.suffix == ".json" else parse_yaml(text))
    except DomainError as error:
        raise DomainError(f"{path}: {error}") from None
    return replace(domain, title=domain.title or path.stem, notes=(*notes, *domain.notes))
