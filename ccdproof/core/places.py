"""Places in the input, and the error that points at one."""

from __future__ import annotations

import bisect
import re
from collections.abc import Iterable
from functools import cached_property
from typing import NamedTuple

EXCERPT_WIDTH = 120


class Source:
    """The decoded text of one input, with `\\n` line ends."""

    def __init__(self, name: str, text: str) -> None:
        self.name = name
        self.text = text

    @cached_property
    def line_starts(self) -> list[int]:
        return [0, *(match.end() for match in re.finditer("\n", self.text))]

    def at(self, line: int, column: int = 1) -> Place:
        return Place(self, self.line_starts[min(line, len(self.line_starts)) - 1] + column - 1)


class Place(NamedTuple):
    """A character of a source."""

    source: Source
    offset: int

    @property
    def line(self) -> int:
        return bisect.bisect_right(self.source.line_starts, self.offset)

    @property
    def column(self) -> int:
        return self.offset - self.source.line_starts[self.line - 1] + 1

    def __str__(self) -> str:
        return f"{self.source.name}:{self.line}:{self.column}"

    def excerpt(self) -> str:
        """The line, cut to a readable width, with a marker under the place."""
        start = max(self.source.line_starts[self.line - 1], self.offset - EXCERPT_WIDTH * 2 // 3)
        text = self.source.text[start : start + EXCERPT_WIDTH].partition("\n")[0]
        text = "".join(c if c.isprintable() else " " for c in text)
        return f"  {text}\n  {' ' * (self.offset - start)}^"


class InputError(Exception):
    """Bad input. `str()` gives `FILE:LINE:COLUMN: message` and the marked line, where there is one."""

    def __init__(self, message: str, place: Place | None = None) -> None:
        super().__init__(f"{place}: {message}\n{place.excerpt()}" if place else message)
        self.message = message
        self.file = place.source.name if place else None
        self.line = place.line if place else None
        self.column = place.column if place else None
        self.uses: list[str] = []

    def add_use(self, name: str, place: Place) -> None:
        """The error is inside a function or subsystem that is used at this place."""
        self.uses.append(name)
        self.args = (f"{self}\n  in {name}, used at {place}",)


def suggestion(name: str, known: Iterable[str]) -> str:
    """A clause to append to an "unknown name" message; empty if no known name is close."""
    import difflib

    by_lower_case = {candidate.lower(): candidate for candidate in known}
    close = difflib.get_close_matches(name.lower(), by_lower_case, n=1)
    return f"; did you mean '{by_lower_case[close[0]]}'?" if close else ""
