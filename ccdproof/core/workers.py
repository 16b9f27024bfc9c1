"""Worker processes with hard limits. Solvers overrun their own time-outs, so only a kill is reliable."""

from __future__ import annotations

import contextlib
import multiprocessing
import os
import signal
import sys
import time
from collections.abc import Callable, Iterator, Sequence
from multiprocessing.connection import Connection, wait
from typing import Any, Generic, TypeVar

from ccdproof.core.errors import InputError, InternalError, LimitError, SystemFailure

T = TypeVar("T")
Job = Callable[[Callable[[Any], None]], T]  # gets a function through which it can report progress
_POLL_SECONDS = 0.1
_PR_SET_PDEATHSIG = 1


class Child:
    """A forked process, joined to this one by a pipe. It inherits all terms, so none is ever pickled."""

    def __init__(self, main: Callable[[Connection], None]) -> None:
        self.pipe, theirs = multiprocessing.Pipe()
        parent = os.getpid()
        # An interrupt between the fork and the child's set-up would run our clean-up in the child.
        mask = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
        self.pid = os.fork()
        if self.pid == 0:
            try:
                signal.signal(signal.SIGINT, signal.SIG_IGN)
                signal.signal(signal.SIGALRM, signal.SIG_DFL)
                self.pipe.close()
                _die_with(parent)
                main(theirs)
            finally:
                os._exit(0)
        theirs.close()
        signal.pthread_sigmask(signal.SIG_SETMASK, mask)

    def kill(self) -> None:
        os.kill(self.pid, signal.SIGKILL)
        os.waitpid(self.pid, 0)
        self.pipe.close()

    def megabytes(self) -> float:
        """Resident memory; 0 where the system does not tell."""
        with contextlib.suppress(OSError), open(f"/proc/{self.pid}/statm") as statm:
            return int(statm.read().split()[1]) * os.sysconf("SC_PAGE_SIZE") / 2**20
        return 0


def _die_with(parent: int) -> None:
    if sys.platform == "linux":
        import ctypes

        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
    if os.getppid() != parent:
        os._exit(0)


def set_backstop(seconds: float) -> None:
    """End this process soon after its limit, even in native code and with its parent gone."""
    signal.alarm(min(int(seconds) + 2, 2**30))


class Finished(Generic[T]):
    """How a job ended: with a `value`, or with an `error` and the last `progress` that it reported."""

    def __init__(self, index: int) -> None:
        self.index = index
        self.value: T | None = None
        self.error: Exception | None = None
        self.progress: Any = None
        self.started = time.monotonic()


def run_jobs(
    jobs: Sequence[Job[T]],
    *,
    parallel: int,
    seconds: float,
    megabytes: float,
    tick: Callable[[list[Finished[T]]], None] | None = None,
) -> Iterator[Finished[T]]:
    """Run each job in a process of its own, and yield each as it ends. `tick` sees the running ones."""
    waiting = list(enumerate(jobs))[::-1]
    running: dict[Child, Finished[T]] = {}
    try:
        while waiting or running:
            while waiting and len(running) < parallel:
                index, job = waiting.pop()
                running[Child(_serving(job, seconds))] = Finished(index)
            soonest = min(state.started for state in running.values()) + seconds - time.monotonic()
            wait([child.pipe for child in running], max(0, min(soonest, _POLL_SECONDS)))
            for child, state in list(running.items()):
                if _has_ended(child, state, seconds, megabytes):
                    del running[child]
                    child.kill()
                    yield state
            if tick:
                tick(list(running.values()))
    finally:
        for child in running:
            child.kill()


def _serving(job: Job[T], seconds: float) -> Callable[[Connection], None]:
    def serve(pipe: Connection) -> None:
        set_backstop(seconds)
        try:
            pipe.send(("value", job(lambda progress: pipe.send(("progress", progress)))))
        except (InputError, InternalError, LimitError, SystemFailure) as error:
            pipe.send(("error", error))
        except (MemoryError, RecursionError):
            pipe.send(("error", LimitError("the problem is too large")))
        except Exception:
            import traceback

            pipe.send(("error", InternalError(traceback.format_exc())))

    return serve


def _has_ended(child: Child, state: Finished[T], seconds: float, megabytes: float) -> bool:
    try:
        while child.pipe.poll():
            kind, content = child.pipe.recv()
            setattr(state, kind, content)
            if kind != "progress":
                return True
    except (EOFError, OSError):  # each message states its length, so half of one ends up here
        state.error = LimitError("the worker process died, most likely for lack of memory")
    if time.monotonic() - state.started >= seconds:
        state.error = LimitError(f"stopped at the time limit of {seconds:g} s (--timeout)")
    elif child.megabytes() > megabytes:
        state.error = LimitError(f"stopped at the memory limit of {megabytes:g} MB (--memory)")
    return state.error is not None
