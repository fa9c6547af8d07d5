import asyncio
import itertools
import threading
from types import SimpleNamespace

import numpy as np
import pytest

from arraywidgets.widgets.base import background
from arraywidgets.widgets.base.background import NEXT_FRAME, Background
from tests.widgets.driving import until


def counting(log, stop=None):
    for number in itertools.islice(itertools.count(), stop):
        log.append(number)
        yield


def failing():
    yield
    raise KeyError("lost")


def test_the_last_frame_is_drawn_before_the_end_is_reported():
    log, work = [], Background(pytest.fail)
    work.start(counting(log, 2), draw=lambda: log.append("draw"), done=lambda: log.append("done"))
    assert log == []  # with no event loop, nothing happens until it is asked for
    work.finish()
    assert [entry for entry in log if entry != "draw"] == [0, 1, "done"]
    assert log[-2] == "draw"


def test_frames_thin_out_as_a_job_goes_on(monkeypatch):
    now, frames = [100.0], []
    monkeypatch.setattr(background, "time", SimpleNamespace(perf_counter=lambda: now[0]))

    def ten_seconds():
        for _ in range(10_000):
            now[0] += 0.001
            yield

    work = Background(pytest.fail)
    work.start(ten_seconds(), draw=lambda: frames.append(now[0]))
    work.finish()
    gaps = np.diff(frames[:-1])  # each is rounded up to a whole number of slices
    assert gaps[:4] == pytest.approx(0.12, abs=0.02)
    assert gaps[-10:] == pytest.approx(0.35, abs=0.02)


def test_an_endless_job_shares_the_loop_and_can_be_paused_and_replaced():
    async def scenario():
        first, second, work = [], [], Background(pytest.fail)
        other, ticks = Background(pytest.fail), []
        work.start(counting(first))
        await until(lambda: first)
        work.pause()
        paused_at = len(first)
        other.start(iter([NEXT_FRAME] * 2), done=lambda: ticks.append(1))
        await until(lambda: ticks)
        assert len(first) == paused_at
        work.resume()
        await until(lambda: len(first) > paused_at)
        work.start(counting(second, 3))
        replaced_at = len(first)
        await until(lambda: not work.active)
        assert (len(first), second) == (replaced_at, [0, 1, 2])

    asyncio.run(scenario())


def test_a_job_started_from_another_thread_runs_on_the_loop():
    async def scenario():
        threads, work = [], Background(pytest.fail)
        job = (threads.append(threading.current_thread()) for _ in range(1))
        await asyncio.to_thread(work.start, job)
        await until(lambda: threads)
        assert threads == [threading.current_thread()]

    asyncio.run(scenario())


def test_an_exception_is_reported_in_the_background_and_raised_when_blocking():
    async def scenario():
        work = Background(errors.append)
        work.start(failing())
        await until(lambda: not work.active)
        work.start(failing())
        with pytest.raises(KeyError):
            work.finish()

    errors = []
    asyncio.run(scenario())
    assert [type(error) for error in errors] == [KeyError]
