"""Tidy CSV tables: one header line, one observation a row, numbers that read back exactly."""

from collections.abc import Iterable, Mapping
from pathlib import Path

import pandas as pd

from lemniscatic.atomic import atomic_path


def write_table(path: str | Path, rows: pd.DataFrame | Iterable[Mapping[str, object]]) -> None:
    """Write the whole table or nothing. None and NaN become empty cells."""
    # Objects, so that a column of counts with an empty cell is not turned into floats.
    table = rows if isinstance(rows, pd.DataFrame) else pd.DataFrame(list(rows), dtype=object)
    with atomic_path(path) as temporary:
        table.to_csv(temporary, index=False, lineterminator="\n")


def read_table(path: str | Path) -> pd.DataFrame:
    """Read a table. A domain's name stays text even if it is "007" or "NA"."""
    return pd.read_csv(path, dtype={"domain": str}, keep_default_na=False, na_values=[""])


def write_text(path: str | Path, text: str) -> None:
    with atomic_path(path) as temporary:
        temporary.write_text(text, encoding="utf-8")
