"""Runs ccdproof's command line on the files of a model, and reads its answers."""

from __future__ import annotations

import contextlib
import functools
import io
import json
import math
import os
import tempfile
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from ccdproof.cli.main import main

_REFUSED, _BUG = 2, 4
_SECONDS = "3"


@dataclass(frozen=True)
class Sources:
    files: tuple[tuple[str, str], ...]  # names and texts; the first is the one named on the command line
    settings: tuple[str, ...] = ()
    workbooks: tuple[tuple[str, bytes], ...] = ()  # not shown, so `files` should hold their cells as text too

    def __str__(self) -> str:
        flags = "".join(f" --set {setting}" for setting in self.settings)
        (first, first_text), *others = self.files
        return f"--- {first}{flags}\n{first_text}" + "".join(f"--- {name}\n{text}" for name, text in others)


class InternalError(Exception):
    """ccdproof reported a bug of its own."""

    def __init__(self, message: str, sources: Sources) -> None:
        super().__init__(message)
        self.sources = sources


@dataclass(frozen=True)
class Enclosure:
    lower: float
    upper: float
    tight: bool

    def __str__(self) -> str:
        return f"[{self.lower:.10g}, {self.upper:.10g}]" + ("" if self.tight else " or narrower")


@dataclass(frozen=True)
class Answer:
    status: int
    output: str
    complaint: str
    warned: bool

    @property
    def refused(self) -> bool:
        return self.status == _REFUSED

    def part(self, key: str) -> Any:
        """Empty if the command gave no document, as after a refusal or at a limit."""
        return json.loads(self.output)[key] if self.output.startswith("{") else {}


@functools.lru_cache(maxsize=256)
def run(sources: Sources, command: str, *flags: str) -> Answer:
    with tempfile.TemporaryDirectory() as folder:
        for name, text in sources.files:
            Path(folder, name).write_text(text, encoding="utf-8")
        for name, data in sources.workbooks:
            Path(folder, name).write_bytes(data)
        settings = [f"--set={setting}" for setting in sources.settings]
        arguments = [command, str(Path(folder, sources.files[0][0])), "--timeout", _SECONDS, *settings, *flags]
        with contextlib.redirect_stdout(io.StringIO()) as output, contextlib.redirect_stderr(io.StringIO()) as errors:
            status = main(arguments)
    lines = errors.getvalue().replace(folder + os.sep, "").splitlines()
    complaints = [line for line in lines if line and not line.startswith(("warning", " "))]
    warned = any(line.startswith("warning") for line in lines)
    answer = Answer(status, output.getvalue(), complaints[-1] if complaints else "", warned)
    if status == _BUG or "internal error" in answer.output + errors.getvalue():
        raise InternalError(f"`{command}` has an internal error: {answer.complaint or _reasons(answer)}", sources)
    return answer


def _reasons(answer: Answer) -> str:
    """The last line of each, which for a traceback is the exception."""
    reasons = [result.get("reason", "") for result in answer.part("results")]
    return "; ".join(reason.strip().splitlines()[-1] for reason in reasons if "internal error" in reason)


def evaluation(sources: Sources) -> Answer:
    return run(sources, "eval", "--json")


def checking(sources: Sources) -> Answer:
    return run(sources, "check", "--json", "--jobs", "1", "--bound", "3")


def enclosures(sources: Sources) -> dict[str, Enclosure]:
    found = {}
    for name, entry in evaluation(sources).part("values").items():
        found[name] = _enclosure(entry)
        if "frequency" in entry:
            found[f"frequency({name})"] = _enclosure(entry["frequency"])
    return found


def _enclosure(entry: dict[str, Any]) -> Enclosure:
    lower = -math.inf if entry["lower"] is None else float(entry["lower"])
    upper = math.inf if entry["upper"] is None else float(entry["upper"])
    return Enclosure(lower, upper, bool(entry["tight"]))


def verdicts(sources: Sources) -> dict[str, str]:
    return {result["name"]: result["verdict"] for result in checking(sources).part("results")}
