"""A pytest plugin that collects once and then forks for each request, so that a mutant costs no start-up."""

import contextlib
import gc
import importlib
import os
import pkgutil
import signal
from multiprocessing import Pipe
from multiprocessing.connection import Connection, wait
from typing import NoReturn

import hypothesis
import pytest

from tools.mutate.functions import Functions
from tools.mutate.messages import CONNECTION_VARIABLE, WARM_UP_VARIABLE, Function, Reply, Request
from tools.mutate.targets import PACKAGE


def pytest_runtestloop(session: pytest.Session) -> NoReturn:
    command = Connection(int(os.environ[CONNECTION_VARIABLE]))
    try:
        if not session.testsfailed:
            _Server(session, command).serve()
    except (EOFError, ConnectionError):
        pass  # the command has finished
    os._exit(0)


def _warm_up() -> None:
    """Does once what each fork would otherwise do for itself."""
    for module in pkgutil.walk_packages([os.path.abspath(PACKAGE)], f"{PACKAGE}."):
        if not module.name.endswith("__main__"):
            with contextlib.suppress(ImportError):  # an optional dependency
                importlib.import_module(module.name)

    # On first use, Hypothesis reads the constants of every local module.
    @hypothesis.given(hypothesis.strategies.integers())
    def draw(_: int) -> None:
        pass

    draw()


class _Verdicts:
    """Ends the fork at the first failure."""

    def pytest_runtest_logreport(self, report: pytest.TestReport) -> None:
        if report.failed:
            os._exit(1)


class _Server:
    def __init__(self, session: pytest.Session, command: Connection) -> None:
        if os.environ[WARM_UP_VARIABLE]:
            _warm_up()
        session.config.pluginmanager.register(_Verdicts())
        self._command = command
        self._items = {item.nodeid: item for item in session.items}
        self._functions = Functions(session.config.rootpath)
        gc.freeze()  # or a collection in a fork would copy the whole heap

    def serve(self) -> None:
        self._command.send(list(self._items))
        while True:
            self._command.send(self._answer(self._command.recv()))

    def _answer(self, request: Request) -> Reply:
        reader, writer = Pipe(duplex=False)
        child = os.fork()
        if child == 0:
            try:
                os.setpgid(0, 0)
                self._command.close()
                self._run(request, writer)
            finally:
                os._exit(0)
        os.setpgid(child, child)  # on both sides, since either may run first
        writer.close()
        try:
            return self._watch(request, reader)
        finally:
            os.killpg(child, signal.SIGKILL)
            os.waitpid(child, 0)
            reader.close()

    def _run(self, request: Request, writer: Connection) -> None:
        """Sends the name of each test that passes, and any functions that it calls."""
        # No memory limit: OxiDD reserves gigabytes that it never uses, and its crash would count as a kill.
        if request.reload:
            self._functions.reload(request.reload)
        if request.trace:
            self._functions.trace(writer.send)
        for test in request.limits:
            if item := self._items.get(test):
                item.ihook.pytest_runtest_protocol(item=item, nextitem=None)
            writer.send(test)

    def _watch(self, request: Request, reader: Connection) -> Reply:
        reply = Reply()
        for test, seconds in request.limits.items():
            while isinstance(message := self._receive(reader, seconds), Function):
                reply.calls.add(message)
            if message != test:
                reply.failed = test
                break
        return reply

    def _receive(self, reader: Connection, seconds: float) -> object:
        """None if the fork has ended or hangs, or if the command has gone."""
        if reader in wait([reader, self._command], seconds):
            with contextlib.suppress(EOFError):
                return reader.recv()
        return None
