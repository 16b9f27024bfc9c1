"""Runs jobs in long-lived workers. Solvers overrun their own time-outs, so only a kill is a reliable limit."""

from __future__ import annotations

import atexit
import contextlib
import os
import queue
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from typing import Any

from ccdproof.core.errors import LimitError, SystemFailure
from ccdproof.workers.child import Child
from ccdproof.workers.early import WORKER
from ccdproof.workers.endings import uninterrupted
from ccdproof.workers.jobs import Done, Errand, Job, Limits, Order, Progress, Scratch, Standing, Started
from ccdproof.workers.messages import receive, send

_POLL_SECONDS = 0.1
_LOADING_SECONDS = 120  # for starting Python, importing and unpacking, none of which is the job's own time
_UNWATCHED_SECONDS = 0.5  # of loading, so that a quick command ends without having imported psutil
_MOST_IDLE_MEGABYTES = 300


class Run:
    """A job under way, or how it ended: with a `value`, or with an `error` and whatever it left `standing`."""

    def __init__(self, index: int) -> None:
        self.index = index
        self.value: Any = None
        self.error: Exception | None = None
        self.progress = ""
        self.standing: Any = None
        self.sent = time.monotonic()
        self.started = self.sent + _LOADING_SECONDS


class _Worker:
    def __init__(self, child: Child) -> None:
        self.child = child
        self.megabytes = 0.0  # when last measured
        self._parcel: bytes | None = None
        self._thread: threading.Thread | None = None
        self._scratch: list[str] = []  # the temporary folders of the job under way
        _all.add(self)

    def begin(self, order: Order, run: Run, ended: queue.SimpleQueue[tuple[_Worker, Done]]) -> None:
        """Only a thread can wait on a pipe on every system. It ends with the job, so an idle pool has none."""
        parcel = order.job.parcel
        if parcel is not None and parcel is self._parcel:
            order = order._replace(job=order.job._replace(parcel=None), same_parcel=True)
        self._parcel = self._parcel if parcel is None else parcel
        thread = threading.Thread(target=lambda: ended.put((self, self._exchange(order, run))), daemon=True)
        try:
            thread.start()
        except RuntimeError as error:
            raise SystemFailure(f"a thread could not be started: {error}") from None
        self._thread = thread

    def _exchange(self, order: Order, run: Run) -> Done:
        try:
            send(self.child.requests, order)
            while not isinstance(message := receive(self.child.replies), Done):
                if isinstance(message, Started):
                    run.started = time.monotonic()
                elif isinstance(message, Progress):
                    run.progress = message.text
                elif isinstance(message, Standing):
                    run.standing = message.value
                elif isinstance(message, Scratch):
                    self._scratch.append(message.folder)
                else:
                    send(self.child.requests, _run_errand(message))
        except Exception:  # half a message, or one that cannot be read, is no result
            self.child.process.kill()
            self.megabytes = float("inf")
            return Done(error=LimitError("the worker process died, most likely for lack of memory"))
        self._scratch.clear()
        return message

    def measure(self) -> float:
        import psutil

        with contextlib.suppress(psutil.Error, OSError):
            self.megabytes = psutil.Process(self.child.process.pid).memory_info().rss / 2**20
        return self.megabytes

    def finish_job(self) -> None:
        if self._thread:
            self._thread.join(1)  # no longer, since an errand may be waiting on standard input

    def retire(self) -> None:
        with uninterrupted():
            _all.discard(self)
            self.child.kill()
            self.finish_job()
            self.child.close()
            while self._scratch:
                import shutil

                shutil.rmtree(self._scratch.pop(), ignore_errors=True)


_all: set[_Worker] = set()
_idle: list[_Worker] = []
_disowned: list[_Worker] = []


def adopt(child: Child) -> None:
    _idle.append(_Worker(child))


def run_jobs(jobs: Sequence[Job], limits: Limits, tick: Callable[[list[Run]], None] | None = None) -> Iterator[Run]:
    """Yields each job as it ends. `tick` sees the running ones."""
    waiting = list(enumerate(jobs))[::-1]
    running: dict[_Worker, Run] = {}
    ended: queue.SimpleQueue[tuple[_Worker, Done]] = queue.SimpleQueue()
    surroundings = (_working_folder(), dict(os.environ))
    next_check = time.monotonic() + _POLL_SECONDS
    try:
        while waiting or running:
            while waiting and len(running) < limits.parallel:
                index, job = waiting.pop()
                worker = _free_worker(limits)
                running[worker] = Run(index)
                worker.begin(Order(job, False, limits, *surroundings), running[worker], ended)
            with contextlib.suppress(queue.Empty):
                worker, done = ended.get(timeout=max(next_check - time.monotonic(), 0))
                if worker in running:
                    yield _ended(worker, running.pop(worker), done)
            if time.monotonic() >= next_check:
                next_check = time.monotonic() + _POLL_SECONDS
                for worker, run in list(running.items()) if ended.empty() else ():
                    if excess := _excess(worker, run, limits):
                        worker.retire()
                        yield _ended(None, running.pop(worker), Done(error=excess))
                if tick:
                    tick(list(running.values()))
    finally:
        for worker in running:
            worker.retire()


def run_job(job: Job, limits: Limits, show: Callable[[str], None] | None = None) -> Any:
    """Raises what the job raises, or `LimitError`. `show` gets what the job says that it is doing."""

    def tick(running: list[Run]) -> None:
        if show and running:
            show(running[0].progress or "reading the model")

    (run,) = run_jobs([job], limits, tick)
    if run.error:
        raise run.error
    return run.value


def _free_worker(limits: Limits) -> _Worker:
    """What an earlier job left in a worker must not count much against this one's memory."""
    while True:
        try:
            worker = _idle.pop()
        except IndexError:
            return _Worker(Child(WORKER))
        if worker.child.process.poll() is None and worker.megabytes <= limits.megabytes / 4:
            return worker
        worker.retire()


def _excess(worker: _Worker, run: Run, limits: Limits) -> LimitError | None:
    if time.monotonic() - run.started >= limits.seconds:
        return LimitError(f"stopped at the time limit of {limits.seconds:g} s (--timeout)")
    is_under_way = time.monotonic() > min(run.started + _POLL_SECONDS / 2, run.sent + _UNWATCHED_SECONDS)
    if is_under_way and worker.measure() > limits.megabytes:
        return LimitError(f"stopped at the memory limit of {limits.megabytes:g} MB (--memory)")
    return None


def _ended(worker: _Worker | None, run: Run, done: Done) -> Run:
    run.value, run.error = done
    if worker and (worker.megabytes > _MOST_IDLE_MEGABYTES or isinstance(run.error, SystemFailure)):
        worker.retire()
    elif worker:
        worker.finish_job()
        _idle.append(worker)
    return run


def _run_errand(errand: Errand) -> Done:
    try:
        return Done(errand.function(*errand.arguments))
    except Exception as error:
        return Done(error=error)


def _working_folder() -> str | None:
    try:
        return os.getcwd()
    except OSError:
        return None


@atexit.register
def stop_workers() -> None:
    _idle.clear()
    for worker in list(_all):
        worker.retire()


def _disown_workers() -> None:
    """A forked copy of the caller must neither use the caller's workers nor keep their pipes open."""
    for worker in _all:
        worker.child.close()
    _disowned.extend(_all)
    _all.clear()
    _idle.clear()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_disown_workers)
