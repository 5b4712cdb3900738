"""What goes to standard error: notes, warnings, errors and progress."""

import logging
import sys
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from rich.console import Console
from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

from lemniscatic.errors import AccuracyWarning


def one_line(text: str) -> str:
    """Return text without line breaks, or control characters that a terminal would obey."""
    return "".join(c if c.isprintable() else "?" for c in " ".join(text.split()))


def tell(kind: str, message: str) -> None:
    print(f"{kind}: {one_line(message)}", file=sys.stderr)


@contextmanager
def working(task: str) -> Iterator[list[str]]:
    """Show the solver's progress on a terminal, and yield a list that receives its warnings."""
    messages: list[str] = []
    try:
        with warnings.catch_warnings(record=True) as caught, _progress(task):
            warnings.simplefilter("always", AccuracyWarning)
            yield messages
    finally:
        messages += dict.fromkeys(str(warning.message) for warning in caught)
        for message in messages:
            tell("warning", message)


class _ProgressHandler(logging.Handler):
    def __init__(self, progress: Progress, task: str) -> None:
        super().__init__()
        self._progress, self._task = progress, progress.add_task(task)

    def emit(self, record: logging.LogRecord) -> None:
        self._progress.update(self._task, description=one_line(record.getMessage()))


@contextmanager
def _progress(task: str) -> Iterator[None]:
    if not sys.stderr.isatty():
        yield
        return
    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    progress = Progress(
        *columns, console=Console(stderr=True), transient=True, redirect_stdout=False
    )
    logger, handler = logging.getLogger("lemniscatic"), _ProgressHandler(progress, task)
    level = logger.level
    logger.setLevel(logging.INFO)
    logger.addHandler(handler)
    try:
        with progress:
            yield
    finally:
        logger.removeHandler(handler)
        logger.setLevel(level)
