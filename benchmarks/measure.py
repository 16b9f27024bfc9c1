"""Time and peak memory of whole processes."""

from __future__ import annotations

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Sequence
from typing import NamedTuple

CCDPROOF = (sys.executable, "-m", "ccdproof")


class Run(NamedTuple):
    seconds: float
    megabytes: float  # the peak of the process, or of one of its workers if that is higher
    status: int
    output: str


def run(command: Sequence[str], repeats: int = 1) -> Run:
    """The quickest of some runs."""
    return min(_once(command) for _ in range(repeats))


def _once(command: Sequence[str]) -> Run:
    with tempfile.TemporaryFile("w+") as output:
        started = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=subprocess.DEVNULL)
        _, status, usage = os.wait4(process.pid, 0)
        seconds = time.perf_counter() - started
        process.returncode = os.waitstatus_to_exitcode(status)
        output.seek(0)
        return Run(
            seconds, usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10), process.returncode, output.read()
        )


def target(what: str, ratio: float, most: float) -> bool:
    print(f"{what}: {ratio:.2f} (target: at most {most:g}) {'met' if ratio <= most else 'MISSED'}")
    return ratio <= most
