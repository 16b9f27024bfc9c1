"""Runs Coq's compiler within limits, and reads what it says a proof assumes."""

from __future__ import annotations

import contextlib
import math
import os
import re
import shutil
import subprocess
import threading
import time
from pathlib import Path

import psutil

from ccdproof.certificates.project import LOAD_PATH
from ccdproof.workers.endings import uninterrupted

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


def find_compiler() -> str | None:
    """Rocq 9 may come without `coqc`."""
    program = shutil.which("coqc") or shutil.which("rocq")
    return program and str(Path(program).absolute())


class Coq:
    """Works in one folder. Threads can share it."""

    def __init__(self, program: str, folder: Path, megabytes: float) -> None:
        self._command = [program, "compile"] if Path(program).stem.lower() == "rocq" else [program]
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
        if self._is_cancelled.is_set():
            raise Stopped("the run was ended")
        (self._folder / name).write_text(text, "utf-8", newline="\n")
        with contextlib.ExitStack() as cleaning:
            with uninterrupted():  # or a process could start that nobody knows of
                process = cleaning.enter_context(self._start(name, seconds))
                cleaning.callback(_kill, process)
            output, errors = map(_text, self._wait(process, time.monotonic() + seconds))
        if process.returncode:
            place, _, message = errors.rpartition("Error:")
            lines = re.findall(r", line (\d+), characters", place)
            excerpt = " ".join(message.split())[:200] or f"coqc ended with status {process.returncode}"
            raise NotAccepted(excerpt, int(lines[-1]) if lines else 0)
        return output

    def _start(self, name: str, seconds: float) -> subprocess.Popen[bytes]:
        backstop = f"Default Timeout={math.ceil(seconds) + 1}"  # so that Coq ends even if we are killed
        # A Coq that is killed cannot remove its own temporary files, so they go where ours are.
        temporary = dict.fromkeys(("TMPDIR", "TEMP", "TMP"), str(self._folder.absolute()))
        return subprocess.Popen(
            [*self._command, "-q", "-noglob", "-set", backstop, *LOAD_PATH, name],
            cwd=self._folder,
            env={**os.environ, **temporary},
            stdin=subprocess.DEVNULL,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
        )

    def _wait(self, process: subprocess.Popen[bytes], deadline: float) -> tuple[bytes, bytes]:
        while time.monotonic() < deadline and not self._is_cancelled.is_set():
            with contextlib.suppress(subprocess.TimeoutExpired):
                return process.communicate(timeout=_POLL_SECONDS)
            with contextlib.suppress(psutil.Error):
                if psutil.Process(process.pid).memory_info().rss > self._megabytes * 2**20:
                    raise Stopped("Coq reached the memory limit (--memory)")
        raise Stopped("Coq reached the time limit (--timeout)")


def _text(output: bytes) -> str:
    """On Windows, Coq ends its lines with CRLF."""
    return re.sub(r"\r+\n", "\n", output.decode(errors="replace"))


def _kill(process: subprocess.Popen[bytes]) -> None:
    """With the solver that `psatz` may have started."""
    if process.poll() is None:
        children = []
        with contextlib.suppress(psutil.Error):
            coq = psutil.Process(process.pid)
            coq.suspend()  # or it could start a solver after they are listed
            children = coq.children(recursive=True)
        process.kill()
        for child in children:
            with contextlib.suppress(psutil.Error):
                child.kill()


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
