"""Runs Coq's compiler within limits, and reads what it says a proof assumes."""

from __future__ import annotations

import contextlib
import math
import re
import subprocess
import threading
import time
from pathlib import Path

import psutil

from ccdproof.certificates.project import LOAD_PATH

# Those of Coq's standard library that its real numbers and classical logic rest on.
_STANDARD_AXIOMS = frozenset(
    {
        "ClassicalDedekindReals.sig_forall_dec",
        "ClassicalDedekindReals.sig_not_dec",
        "FunctionalExtensionality.functional_extensionality_dep",
        "Classical_Prop.classic",
    }
)
_POLL_SECONDS = 0.1


class NotAccepted(Exception):
    """Coq found a fault in the file, at `line` if it said where, or the file assumes too much."""

    def __init__(self, message: str, line: int = 0) -> None:
        super().__init__(message)
        self.line = line


class Stopped(Exception):
    """Coq did not get to the end."""


class Coq:
    """Works in one folder. Threads can share it."""

    def __init__(self, program: str, folder: Path, megabytes: float) -> None:
        self._program = program
        self._folder = folder
        self._megabytes = megabytes
        self._is_cancelled = threading.Event()

    def cancel(self) -> None:
        self._is_cancelled.set()

    def certify(self, name: str, text: str, seconds: float) -> None:
        """Returns only if Coq accepts the file, and it ends by printing no assumption but the standard ones."""
        others = [axiom for axiom in _assumptions(self.compile(name, text, seconds)) if not _is_standard(axiom)]
        if others:
            raise NotAccepted(f"the proof assumes {others[0]}")

    def compile(self, name: str, text: str, seconds: float) -> str:
        (self._folder / name).write_text(text, "utf-8")
        backstop = f"Default Timeout={math.ceil(seconds) + 1}"  # so that Coq ends even if we are killed
        command = [self._program, "-q", "-noglob", "-set", backstop, *LOAD_PATH, name]
        pipe = subprocess.PIPE
        with subprocess.Popen(command, cwd=self._folder, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as process:
            try:
                output, errors = self._wait(process, time.monotonic() + seconds)
            finally:
                _kill(process)
        if process.returncode:
            place, _, message = errors.decode(errors="replace").rpartition("Error:")
            lines = re.findall(r", line (\d+), characters", place)
            excerpt = " ".join(message.split())[:200] or f"coqc ended with status {process.returncode}"
            raise NotAccepted(excerpt, int(lines[-1]) if lines else 0)
        return output.decode(errors="replace")

    def _wait(self, process: subprocess.Popen[bytes], deadline: float) -> tuple[bytes, bytes]:
        while time.monotonic() < deadline and not self._is_cancelled.is_set():
            with contextlib.suppress(subprocess.TimeoutExpired):
                return process.communicate(timeout=_POLL_SECONDS)
            with contextlib.suppress(psutil.Error):
                if psutil.Process(process.pid).memory_info().rss > self._megabytes * 2**20:
                    raise Stopped("Coq reached the memory limit (--memory)")
        raise Stopped("Coq reached the time limit (--timeout)")


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With the solver that `psatz` may have started."""
    if process.poll() is None:
        with contextlib.suppress(psutil.Error):
            for child in psutil.Process(process.pid).children(recursive=True):
                child.kill()
        process.kill()


def _assumptions(output: str) -> list[str]:
    """Each starts a line, and its type is indented."""
    if output.strip().endswith("Closed under the global context"):
        return []
    _, heading, listed = output.partition("Axioms:\n")
    if not heading:
        raise NotAccepted("Coq did not say what the proof assumes")
    return re.findall(r"^\S+", listed, re.MULTILINE)


def _is_standard(axiom: str) -> bool:
    """Coq prints the shortest name that is in scope."""
    return any(axiom in (name, name.rpartition(".")[2]) for name in _STANDARD_AXIOMS)
