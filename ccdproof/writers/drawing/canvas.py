"""SVG primitives. Text is set in a fixed-width font, so its size is known without measuring it."""

from __future__ import annotations

import re
from html import escape

from ccdproof.writers.plain import width_of
from ccdproof.writers.printable import printable

CHARACTER = 7.3
LINE = 15
PAD = 7
INK, MUTED, MARK = "#1d2733", "#5b6775", "#b3261e"
PAPER, TINT, MARKED, SHARED = "#ffffff", "#eef2f6", "#fbdad7", "#fff4d1"
_FONT = "'DejaVu Sans Mono', Menlo, Consolas, 'Liberation Mono', monospace"
_MOST_LINES = 8


def wrapped(text: str, columns: int) -> list[str]:
    """Breaks after spaces and punctuation where it can."""
    lines = [""]
    for piece in re.findall(r"[^ ._/+-]*[ ._/+-]?", " ".join(printable(text).split())):
        if lines[-1] and width_of(piece.rstrip()) <= columns < width_of(lines[-1] + piece.rstrip()):
            lines.append("")
        for character in piece:
            if character != " " and width_of(lines[-1] + character) > columns:
                lines.append("")
            lines[-1] += character
    lines = [line.strip() for line in lines]
    return lines if len(lines) <= _MOST_LINES else [*lines[: _MOST_LINES - 1], "…"]


def text_width(lines: list[str]) -> float:
    return max(map(width_of, lines), default=0) * CHARACTER


class Canvas:
    """Collects shapes, and grows to hold them."""

    def __init__(self) -> None:
        self._parts: list[str] = []
        self.width = self.height = 0.0

    def _reach(self, x: float, y: float) -> None:
        self.width, self.height = max(self.width, x), max(self.height, y)

    def shape(
        self, path: str, right: float, bottom: float, fill: str = PAPER, *, marked: bool = False, tip: str = ""
    ) -> None:
        style = f'fill="{MARKED}" stroke="{MARK}" stroke-width="2.5"' if marked else f'fill="{fill}" stroke="{INK}"'
        title = f"<title>{escape(printable(tip))}</title>" if tip else ""
        self._parts.append(f'<path class="shape{" marked" * marked}" d="{path}" {style}>{title}</path>')
        self._reach(right, bottom)

    def box(
        self, x: float, y: float, width: float, height: float, fill: str = PAPER, *, marked: bool = False, tip: str = ""
    ) -> None:
        self.shape(
            f"M{x:.1f} {y:.1f}h{width:.1f}v{height:.1f}h{-width:.1f}z",
            x + width,
            y + height,
            fill,
            marked=marked,
            tip=tip,
        )

    def line(self, *points: tuple[float, float], colour: str = INK, width: float = 1, dashes: str = "none") -> None:
        path = " ".join(f"{x:.1f},{y:.1f}" for x, y in points)
        style = f'fill="none" stroke="{colour}" stroke-width="{width}" stroke-dasharray="{dashes}"'
        self._parts.append(f'<polyline points="{path}" {style}/>')
        self._reach(max(x for x, _ in points), max(y for _, y in points))

    def text(
        self,
        x: float,
        middle: float,
        lines: list[str],
        anchor: str = "middle",
        colour: str = INK,
        *,
        bold: bool = False,
    ) -> None:
        """The lines, centred on the height `middle`."""
        style = f'text-anchor="{anchor}" fill="{colour}"' + ' font-weight="bold"' * bold
        for index, line in enumerate(lines):
            baseline = middle + (index - (len(lines) - 1) / 2) * LINE + 4
            self._parts.append(f'<text x="{x:.1f}" y="{baseline:.1f}" {style}>{escape(printable(line))}</text>')
        self._reach(
            x + text_width(lines) * {"start": 1, "middle": 0.5, "end": 0}[anchor], middle + len(lines) * LINE / 2
        )

    def place(self, other: Canvas, x: float, y: float) -> None:
        self._parts += [f'<g transform="translate({x:.1f} {y:.1f})">', *other._parts, "</g>"]
        self._reach(x + other.width, y + other.height)

    def svg(self, title: str) -> str:
        margin = 10
        width, height = round(self.width + 2 * margin), round(self.height + 2 * margin)
        size = f'width="{width}" height="{height}"'
        head = (
            f'<svg xmlns="http://www.w3.org/2000/svg" role="img" {size} viewBox="{-margin} {-margin} {width} {height}"'
            f' font-family="{_FONT}" font-size="12"><title>{escape(printable(title))}</title>'
            f'<rect x="{-margin}" y="{-margin}" {size} fill="{PAPER}"/>'
        )
        return "\n".join([head, *self._parts, "</svg>"])
