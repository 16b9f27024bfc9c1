"""A child's side of the link to the process that started it. A child never outlives that process."""

from __future__ import annotations

import contextlib
import faulthandler
import os
import pickle
import queue
import signal
import threading
from collections.abc import Iterator
from typing import Any

from ccdproof.workers.messages import receive_bytes, send

_LONGEST_TIMER = 4e6  # seconds; Windows counts milliseconds in 32 bits


class Parent:
    def __init__(self) -> None:
        self._requests, self._replies = os.fdopen(os.dup(0), "rb", 0), os.fdopen(os.dup(1), "wb", 0)
        self._nowhere = os.open(os.devnull, os.O_RDWR)
        for stream in (0, 1):  # whatever a library prints must not pass for a reply
            os.dup2(self._nowhere, stream)
        self._inbox: queue.SimpleQueue[bytes] = queue.SimpleQueue()
        threading.Thread(target=self._listen, daemon=True).start()

    def _listen(self) -> None:
        """The system closes the pipe however the parent ends, and this thread sees that even while a solver runs."""
        try:
            while True:
                self._inbox.put(receive_bytes(self._requests))
        finally:
            os._exit(0)

    def receive(self) -> Any:
        return pickle.loads(self._inbox.get())

    def send(self, message: object) -> None:
        send(self._replies, message)

    @contextlib.contextmanager
    def ending_after(self, seconds: float, on_the_processor: float = _LONGEST_TIMER) -> Iterator[None]:
        """End this process if the block takes longer. The timers run outside Python, so nothing can hold them up."""
        faulthandler.dump_traceback_later(min(seconds, _LONGEST_TIMER), file=self._nowhere, exit=True)
        _set_processor_timer(min(on_the_processor, _LONGEST_TIMER))
        try:
            yield
        finally:
            _set_processor_timer(0)
            faulthandler.cancel_dump_traceback_later()


def _set_processor_timer(seconds: float) -> None:
    """Its signal ends the process. Windows has no such timer."""
    if hasattr(signal, "setitimer"):
        signal.setitimer(signal.ITIMER_PROF, seconds)
