"""The worker process: it carries out one job after another, until its pipe closes or it is killed."""

from __future__ import annotations

import contextlib
import gc
import importlib.util
import os
import sys
import time
from collections.abc import Callable
from typing import Any

from ccdproof.core.errors import InternalError, LimitError, SystemFailure
from ccdproof.core.places import InputError
from ccdproof.workers import current
from ccdproof.workers.jobs import Done, Errand, Order, Progress, Scratch, Standing, Started
from ccdproof.workers.parent import Parent

_BETWEEN_REPORTS = 0.05  # seconds
_BACKSTOP_SECONDS = 2  # past its limit, a worker ends itself, in case its parent is stopped or busy
_OWN_ENVIRONMENT = {"OPENBLAS_NUM_THREADS": "1"}  # each of NumPy's threads would reserve memory, and none is used


def serve(preload: str) -> None:
    # Terms form no cycles, and collecting for them took a third of the time to read a large model.
    gc.set_threshold(1_000_000)
    worker = _Worker(Parent())
    _spare_oxidd_its_start()
    if preload:
        with contextlib.suppress(Exception):  # the job that needs it will say what is wrong
            importlib.import_module(preload)
    gc.freeze()
    while True:
        worker.carry_out_one()


def _spare_oxidd_its_start() -> None:
    """Its `__init__` only looks up its own version, which takes a fifth of the time that a small `eval` does."""
    if spec := importlib.util.find_spec("oxidd"):
        sys.modules["oxidd"] = importlib.util.module_from_spec(spec)


class _Worker:
    def __init__(self, parent: Parent) -> None:
        self._parent = parent
        self._parcel = b""
        self._reported = 0.0
        self._unpacked: list[Any] = []
        self._environment: object = None

    def carry_out_one(self) -> None:
        try:
            self._parent.send(Done(self._value_of(self._parent.receive())))
        except Exception as error:
            self._parent.send(Done(error=_for_the_caller(error)))
        os.chdir(os.path.abspath(os.sep))  # an idle worker must not hold on to a folder
        gc.collect(0)

    def _value_of(self, order: Order) -> Any:
        job = order.job
        if job.parcel is not None:
            self._parcel, self._unpacked = job.parcel, []
        self._enter_surroundings(order)
        with _named(job.setup)() if job.setup else contextlib.nullcontext():
            function = _named(job.function)
            shared = self._shared() if job.parcel is not None or order.same_parcel else []
        self._parent.send(Started())
        with (
            self._parent.ending_after(order.limits.seconds + _BACKSTOP_SECONDS),
            current.running(
                order.limits.megabytes,
                order.limits.seconds,
                report=self._report,
                leave=self._leave,
                scratch=lambda folder: self._parent.send(Scratch(folder)),
                in_caller=self._in_caller,
            ),
        ):
            return function(*shared, *job.arguments)

    def _enter_surroundings(self, order: Order) -> None:
        if order.folder:
            os.chdir(order.folder)
        else:  # the caller's folder is gone, so no relative path may lead anywhere
            with importlib.import_module("tempfile").TemporaryDirectory() as doomed:
                os.chdir(doomed)
        if order.environment != self._environment:
            self._environment = order.environment
            os.environ.clear()
            os.environ.update({**order.environment, **_OWN_ENVIRONMENT})
            if "tempfile" in sys.modules:
                importlib.import_module("tempfile").__dict__["tempdir"] = None  # it remembers TMPDIR

    def _shared(self) -> list[Any]:
        from ccdproof.workers.parcels import unpack

        self._unpacked = self._unpacked or [unpack(self._parcel)]
        return self._unpacked

    def _report(self, progress: str) -> None:
        if time.monotonic() - self._reported > _BETWEEN_REPORTS:
            self._reported = time.monotonic()
            self._parent.send(Progress(progress))

    def _leave(self, standing: object) -> None:
        self._parent.send(Standing(standing))

    def _in_caller(self, function: Callable[..., Any], *arguments: object) -> Any:
        self._parent.send(Errand(function, arguments))
        value, error = self._parent.receive()
        if error:
            raise error
        return value


def _named(name: str) -> Any:
    module, _, attribute = name.partition(":")
    return getattr(importlib.import_module(module), attribute)


def _for_the_caller(error: Exception) -> Exception:
    if isinstance(error, InputError | InternalError | LimitError | SystemFailure):
        return error
    if isinstance(error, MemoryError | RecursionError):
        return LimitError("the problem is too large")
    if isinstance(error, OSError | ImportError):
        return SystemFailure(f"the system refused something that the work needs: {error}")
    import traceback

    return InternalError("".join(traceback.format_exception(error)))
