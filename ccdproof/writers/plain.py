"""Tables, numbers and colour for the terminal."""

from __future__ import annotations

import decimal
import unicodedata
from collections.abc import Iterable, Sequence
from fractions import Fraction

from ccdproof.core.results import Estimate
from ccdproof.reals.numerals import decimal_text
from ccdproof.writers.printable import printable

_COLOURS = {"green": 32, "yellow": 33, "red": 31, "bold": 1}


def width_of(text: str) -> int:
    """In columns of a fixed-width font."""
    if text.isascii():
        return len(text)
    return sum(0 if unicodedata.combining(c) else 2 if unicodedata.east_asian_width(c) in "WF" else 1 for c in text)


def painted(text: str, colour: str, enabled: bool) -> str:
    return f"\x1b[{_COLOURS[colour]}m{text}\x1b[0m" if enabled else text


def aligned(rows: Sequence[Sequence[str]]) -> list[list[str]]:
    cells = [[printable(cell) for cell in row] for row in rows]
    widths = [max(map(width_of, column)) for column in zip(*cells, strict=True)]
    return [[cell + " " * (width - width_of(cell)) for cell, width in zip(row, widths, strict=True)] for row in cells]


def table(rows: Sequence[Sequence[str]], indent: str = "") -> list[str]:
    return [(indent + "  ".join(row)).rstrip() for row in aligned(rows)]


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"


def listed(names: Iterable[str], nothing: str = "nothing") -> str:
    return ", ".join(names) or nothing


def figure(value: Fraction | float | None, digits: int = 15, missing: str = "-") -> str:
    return missing if value is None else decimal_text(value, digits) if isinstance(value, Fraction) else str(value)


def bounds(lower: Fraction | None, upper: Fraction | None, digits: int = 15) -> tuple[str, str]:
    """Rounded outwards, so that what is printed still encloses the value."""
    return (
        "-inf" if lower is None else decimal_text(lower, digits, decimal.ROUND_FLOOR),
        "inf" if upper is None else decimal_text(upper, digits, decimal.ROUND_CEILING),
    )


def brief(estimate: Estimate, digits: int = 6) -> str:
    """The value, or else the range."""
    if estimate.value is not None:
        return figure(estimate.value, digits)
    return " to ".join(bounds(estimate.lower, estimate.upper, digits))
