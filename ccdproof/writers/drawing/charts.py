"""A bar chart and a line chart."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence

from ccdproof.writers.drawing.canvas import LINE, MUTED, Canvas, text_width, wrapped

_PLOT_WIDTH, _PLOT_HEIGHT = 420, 220
# Colours that stay apart for colour-blind readers, with dashes that stay apart in print.
_STYLES = (
    ("#0072b2", "none"),
    ("#d55e00", "7 3"),
    ("#009e73", "2 3"),
    ("#cc79a7", "9 3 2 3"),
    ("#8a6d00", "4 4"),
    ("#000000", "12 4"),
)
LARGEST = 1e200  # and its inverse the smallest size of a value, but for 0
_MOST_DECADES = 24
MOST_SERIES = len(_STYLES)
_GRID = "#d9dee4"
Curve = Sequence[tuple[float, float]]


def bar_chart(title: str, bars: Mapping[str, float]) -> str:
    canvas = Canvas()
    names = {name: wrapped(name, 30) for name in bars}
    left = max(map(text_width, names.values())) + 10
    low, high = min(0, *bars.values()), max(0, *bars.values())
    scale = _PLOT_WIDTH / (high - low or 1)
    y = 0.0
    for name, value in bars.items():
        height = len(names[name]) * LINE + 8
        canvas.text(left - 10, y + height / 2, names[name], "end")
        canvas.box(left + (min(value, 0) - low) * scale, y + height / 2 - 7, abs(value) * scale, 14, "#7fb2d6")
        canvas.text(left + (max(value, 0) - low) * scale + 8, y + height / 2, [f"{value:.3g}"], "start")
        y += height
    return canvas.svg(title)


def line_chart(title: str, axis: str, end: float, series: Mapping[str, Curve]) -> str:
    """From x = 0. The scale is logarithmic where the curves' peaks span orders of magnitude and none is negative."""
    known = [value for curve in series.values() for _, value in curve]
    positive = [value for value in known if value > 0]
    peaks = [max(value for _, value in curve) for curve in series.values()]
    logarithmic = bool(positive) and min(known) >= 0 and max(peaks) > 30 * min(peaks)
    ticks = _decades(min(positive), max(positive)) if logarithmic else _steps(min(known), max(known))
    scale = math.log10 if logarithmic else float
    labels = [f"{tick:.12g}" for tick in ticks]
    left, top = text_width(labels) + 10, 8

    def x_of(x: float) -> float:
        return left + _PLOT_WIDTH * x / end

    def y_of(value: float) -> float:
        return top + _PLOT_HEIGHT * (scale(ticks[-1]) - scale(value)) / (scale(ticks[-1]) - scale(ticks[0]))

    canvas = Canvas()
    for tick, label in zip(ticks, labels, strict=True):
        canvas.line((left, y_of(tick)), (left + _PLOT_WIDTH, y_of(tick)), colour=_GRID)
        canvas.text(left - 8, y_of(tick), [label], "end", MUTED)
    bottom = top + _PLOT_HEIGHT
    for quarter in range(5):
        x = end * quarter / 4
        canvas.line((x_of(x), top), (x_of(x), bottom + 4), colour=_GRID)
        canvas.text(x_of(x), bottom + 18, [f"{x:.5g}"], colour=MUTED)
    canvas.text(left + _PLOT_WIDTH / 2, bottom + 38, [axis], colour=MUTED)
    y = 0.0
    for (name, curve), (colour, dashes) in zip(series.items(), _STYLES, strict=False):
        points = [(x_of(x), y_of(max(value, ticks[0]))) for x, value in _thinned(curve, end)]
        lines, key = wrapped(name, 26), left + _PLOT_WIDTH + 30
        middle = y + len(lines) * LINE / 2
        for stroke in filter(None, (points, [(key, middle), (key + 28, middle)])):
            canvas.line(*stroke, colour=colour, width=2, dashes=dashes)
        canvas.text(key + 36, middle, lines, "start")
        y += len(lines) * LINE + 5
    return canvas.svg(title)


def _thinned(curve: Curve, end: float) -> Curve:
    """Of the points in one column of pixels, the first, the last, the lowest and the highest."""
    kept = []
    for _, column in itertools.groupby(curve, lambda point: round(_PLOT_WIDTH * point[0] / end)):
        points = list(column)
        by_height = sorted(range(len(points)), key=lambda index: points[index][1])
        kept += [points[index] for index in sorted({0, by_height[0], by_height[-1], len(points) - 1})]
    return kept


def _steps(low: float, high: float) -> list[float]:
    """Round values that span the two, and 0 unless that would flatten the curve."""
    if high - low > max(-low, high) / 10 or high - low <= 1e-10 * max(-low, high):
        low, high = min(low, 0), max(high, 0)
    rough = (high - low or 1) / 5
    unit = 10 ** math.floor(math.log10(rough))
    step = next(unit * factor for factor in (1, 2, 5, 10, 20) if unit * factor >= rough)
    first = math.floor(low / step)
    return [step * index for index in range(first, max(math.ceil(high / step), first + 1) + 1)]


def _decades(low: float, high: float) -> list[float]:
    last = math.ceil(math.log10(high))
    first = max(math.floor(math.log10(low)), last - _MOST_DECADES)
    stride = math.ceil((last - first) / 8)
    return [10.0**power for power in reversed(range(last, first - stride, -stride))]
