from concurrent.futures import ThreadPoolExecutor

import pytest
from threadpoolctl import threadpool_info, threadpool_limits

from lemniscatic.threads import both, limit_threads, run_in_parallel, serial_blas, thread_count


def test_the_limit_holds_inside_the_block_only(monkeypatch):
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)
    before = thread_count()
    with limit_threads(1):
        assert thread_count() == 1
        assert {pool["num_threads"] for pool in threadpool_info()} == {1}
    assert thread_count() == before


def test_the_environment_sets_the_default(monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", "1")
    assert thread_count() == 1


@pytest.mark.parametrize("count", [0, -1, 1.5, "2"])
def test_a_bad_count_is_refused(count):
    with pytest.raises(ValueError, match="positive integer"), limit_threads(count):
        pass


def test_every_range_runs_once():
    done = []
    with limit_threads(2):
        run_in_parallel(lambda start, stop: done.extend(range(start, stop)), range(0, 101, 5))
    assert sorted(done) == list(range(100))


def test_an_error_in_a_task_reaches_the_caller():
    with limit_threads(2), pytest.raises(ZeroDivisionError):
        run_in_parallel(lambda start, stop: 1 / (start - 7), range(10))


def test_calls_nest_from_many_threads():
    def leaves(depth):
        with limit_threads(2):
            return sum(both(*[lambda: leaves(depth - 1)] * 2)) if depth else 1

    with ThreadPoolExecutor(4) as callers:
        assert list(callers.map(leaves, [3] * 4, timeout=120)) == [8] * 4


def test_overlapping_solves_restore_blas():
    def blas_threads():
        return {pool["num_threads"] for pool in threadpool_info() if pool["user_api"] == "blas"}

    with threadpool_limits(2):
        before, first, second = blas_threads(), serial_blas(), serial_blas()
        first.__enter__()
        second.__enter__()
        first.__exit__(None, None, None)
        assert blas_threads() == {1}
        second.__exit__(None, None, None)
        assert blas_threads() == before
