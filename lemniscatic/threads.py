"""How many threads the sums use, and the pool that runs their compiled loops.

The loops release the GIL and run on ordinary Python threads. Unlike an OpenMP team, these sleep
between products, may be entered from several threads at once, and do not break a forked child.
"""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cache
from numbers import Integral
from threading import Lock
from typing import Any, TypeVar

from threadpoolctl import ThreadpoolController, threadpool_limits

A = TypeVar("A")
B = TypeVar("B")

_limit: ContextVar[int | None] = ContextVar("thread_limit", default=None)
_lock = Lock()
_earlier_settings: list[Any] = []


@contextmanager
def limit_threads(count: int) -> Iterator[None]:
    """Use at most `count` threads inside the block: in BLAS, the compiled sums and fmm2d."""
    if not isinstance(count, Integral) or count < 1:
        raise ValueError(f"the number of threads must be a positive integer, not {count!r}")
    token = _limit.set(int(count))
    try:
        with threadpool_limits(limits=thread_count()):
            yield
    finally:
        _limit.reset(token)


@contextmanager
def serial_blas() -> Iterator[None]:
    """Keep BLAS on the calling thread. Its workers spin while idle, and would crowd out ours."""
    with _lock:  # BLAS has one setting for the process: the last to leave restores it.
        _earlier_settings.append(_libraries().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            _earlier_settings.pop().restore_original_limits()


@cache
def _libraries() -> ThreadpoolController:
    return ThreadpoolController()


def thread_count() -> int:
    """The cores this process may use, capped by `limit_threads` or else by OMP_NUM_THREADS."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    setting = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
    limit = _limit.get() or (int(setting) if setting.isdecimal() else 0)
    return min(cores or 1, limit) if limit else cores or 1


def run_in_parallel(task: Callable[[int, int], object], cuts: Sequence[int]) -> None:
    """Call task(start, stop) for each pair of neighbouring cuts, on whichever thread is free."""
    ranges = iter([(cuts[i], cuts[i + 1]) for i in range(len(cuts) - 1)])

    def work() -> None:
        for start, stop in ranges:
            task(start, stop)

    others = [
        _pool(os.getpid()).submit(work) for _ in range(min(thread_count(), len(cuts) - 1) - 1)
    ]
    work()
    for other in others:
        if not other.cancel():  # Waiting only for what has started lets calls nest.
            other.result()


def both(first: Callable[[], A], second: Callable[[], B]) -> tuple[A, B]:
    """The two results, computed side by side if there is a thread for that."""
    results: list[Any] = [first, second]

    def compute(index: int, _: int) -> None:
        results[index] = results[index]()

    run_in_parallel(compute, range(3))
    return results[0], results[1]


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool for each process, since a forked child inherits none of its parent's threads."""
    return ThreadPoolExecutor(os.cpu_count(), thread_name_prefix=f"lemniscatic-{process}")
