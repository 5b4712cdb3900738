"""Compare a directory of result tables with a baseline, within tolerances that know rounding."""

from lemniscatic.gate.baseline import BaselineError, accept
from lemniscatic.gate.comparison import HEADINGS, Finding, compare, highlights, summary

__all__ = ["HEADINGS", "BaselineError", "Finding", "accept", "compare", "highlights", "summary"]
