"""Lets a command that is told to end clean up first. Only the command line takes over any signal."""

from __future__ import annotations

import contextlib
import math
import signal
import threading
import time
from collections.abc import Iterator

_SIGNALS = ("SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT", "SIGBREAK")  # no system has them all
_GRACE_SECONDS = 5  # `timeout` and a closing terminal each signal twice, and the second must not stop the cleaning


class Ended(KeyboardInterrupt):
    """Whatever cleans up after Ctrl-C does so after this."""

    def __init__(self, number: int) -> None:
        super().__init__()
        self.number = number


class _Holds(threading.local):
    """Handlers run in the main thread, so they see only its holds."""

    depth = 0
    waiting = 0  # the signal that came meanwhile


_holds = _Holds()


@contextlib.contextmanager
def signals_as_exceptions() -> Iterator[None]:
    """A signal that is ignored, as under `nohup`, or that already has a handler, stays as it is."""
    latest = -math.inf

    def end(number: int, _frame: object) -> None:
        nonlocal latest
        if time.monotonic() - latest > _GRACE_SECONDS:
            latest = time.monotonic()
            if not _holds.depth:
                raise Ended(number)
            _holds.waiting = number

    is_main = threading.current_thread() is threading.main_thread()
    numbers = [getattr(signal, name) for name in _SIGNALS if is_main and hasattr(signal, name)]
    with contextlib.ExitStack() as restoring:
        for number in numbers:
            if (before := signal.getsignal(number)) in (signal.SIG_DFL, signal.default_int_handler):
                restoring.callback(signal.signal, number, before)
                signal.signal(number, end)
        yield


@contextlib.contextmanager
def uninterrupted() -> Iterator[None]:
    """For a short step that must not stop half-way. A signal takes effect after it."""
    _holds.depth += 1
    try:
        yield
    finally:
        _holds.depth -= 1
        if _holds.waiting and not _holds.depth:
            number, _holds.waiting = _holds.waiting, 0
            raise Ended(number)
