import pytest
from threadpoolctl import threadpool_info

from lemniscatic.threads import limit_threads, run_in_parallel, thread_count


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
