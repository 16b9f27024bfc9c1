"""Starts pytest with the plugin in a copy of the checkout, and passes requests to it."""

import os
import signal
import subprocess
import sys
from collections.abc import Sequence
from multiprocessing import Pipe
from pathlib import Path

from tools.mutate.messages import CONNECTION_VARIABLE, WARM_UP_VARIABLE, Reply, Request

_TOOL_ROOT = Path(__file__).parents[2]
_PYTEST = ("-m", "pytest", "-p", "tools.mutate.plugin", "-p", "no:cacheprovider", "-q", "--tb=no", "--assert=plain")
_SECONDS_TO_COLLECT = 120
_SECONDS_TO_STOP = 5


class CollectionFailed(Exception):
    """The tests could not even be imported."""


class Runner:
    """`selection` is pytest's arguments. Warming up pays only if there are many requests to come."""

    def __init__(self, copy: Path, selection: Sequence[str], *, warm_up: bool) -> None:
        self._connection, theirs = Pipe()
        environment = {
            **os.environ,
            CONNECTION_VARIABLE: str(theirs.fileno()),
            WARM_UP_VARIABLE: "yes" if warm_up else "",
            "PYTHONPATH": os.pathsep.join([str(copy), str(_TOOL_ROOT)]),
            "PYTHONDONTWRITEBYTECODE": "1",
            "TMPDIR": str(copy.parent),  # a killed test cannot tidy up
        }
        self._process = subprocess.Popen(
            [sys.executable, *_PYTEST, f"--rootdir={copy}", f"--basetemp={copy.parent / 'pytest'}", *selection],
            cwd=copy,
            env=environment,
            stdin=subprocess.DEVNULL,
            stdout=subprocess.DEVNULL,
            stderr=subprocess.DEVNULL,
            pass_fds=[theirs.fileno()],
            start_new_session=True,
        )
        theirs.close()

    def collect(self) -> list[str]:
        """The names of the tests. Call this once, before any request."""
        try:
            if self._connection.poll(_SECONDS_TO_COLLECT):
                return list(self._connection.recv())
        except EOFError:
            pass
        raise CollectionFailed

    def run(self, request: Request) -> Reply:
        self._connection.send(request)
        reply: Reply = self._connection.recv()
        return reply

    def close(self) -> None:
        self._connection.close()
        try:
            self._process.wait(_SECONDS_TO_STOP)
        except subprocess.TimeoutExpired:
            os.killpg(self._process.pid, signal.SIGKILL)
            self._process.wait()
