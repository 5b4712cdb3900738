"""The command line. Exit codes: 0 done, 1 a failed solve or a regression, 2 bad input."""

import os
import signal
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import NoReturn

INTERRUPTED = 130


def main(arguments: Sequence[str] | None = None) -> NoReturn:
    """Run a command. The library is imported only here, where Ctrl-C can be answered quietly."""
    try:
        with _exit_on_interrupt():
            from lemniscatic.cli.commands import run
        run(list(sys.argv[1:] if arguments is None else arguments))
    except KeyboardInterrupt:
        sys.exit(INTERRUPTED)


@contextmanager
def _exit_on_interrupt() -> Iterator[None]:
    """An extension module that is interrupted as it loads would raise an ImportError instead."""
    usual = signal.getsignal(signal.SIGINT) is signal.default_int_handler
    if not (usual and threading.current_thread() is threading.main_thread()):
        yield
        return
    signal.signal(signal.SIGINT, lambda *_: os._exit(INTERRUPTED))
    try:
        yield
    finally:
        signal.signal(signal.SIGINT, signal.default_int_handler)
