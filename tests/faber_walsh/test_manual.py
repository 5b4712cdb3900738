"""The code of docs/matrices.md runs, and its assertions hold with no warning."""

import re
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "matrices.md"


@pytest.mark.filterwarnings("error::lemniscatic.AccuracyWarning")
def test_the_page_on_matrices_runs():
    names = {}
    for code in re.findall(r"^```python\n(.*?)^```", PAGE.read_text("utf-8"), re.M | re.S):
        exec(code, names)
    assert names["x"].shape == (100_000,)
    assert names["x"].dtype == float
