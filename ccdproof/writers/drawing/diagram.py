"""A cause-consequence diagram, from left to right: decision boxes, paths and consequence boxes."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field

from ccdproof.core.model import Diagram
from ccdproof.writers.drawing.canvas import INK, LINE, MARK, MUTED, PAD, TINT, Canvas, text_width, wrapped
from ccdproof.writers.drawing.fault_tree import Occurs
from ccdproof.writers.plain import counted

MOST_PATHS = 40
_COLUMNS = 16
_GAP, _ROW_GAP, _TAG = 30, 12, 18


@dataclass
class _Fork:
    """A decision box on some paths, or with `box` None, their end."""

    box: int | None
    rows: list[int]
    exits: dict[str, _Fork] = field(default_factory=dict)
    middle: float = 0


def _tree(diagram: Diagram, rows: list[int]) -> list[_Fork]:
    """The forks, each before those that follow it."""
    cells = [path.cells or ("skip",) * len(diagram.boxes) for path in diagram.paths]
    forks, pending = [], [(_Fork(None, rows), 0)]
    while pending:
        fork, start = pending.pop()
        forks.append(fork)
        deciding = (
            box for box in range(start, len(diagram.boxes)) if any(cells[row][box] != "skip" for row in fork.rows)
        )
        fork.box = next(deciding, None)
        if fork.box is not None:
            order = [*diagram.boxes[fork.box].exits, "no"]
            for row in sorted(
                fork.rows, key=lambda row: order.index(c) if (c := cells[row][fork.box or 0]) in order else len(order)
            ):
                fork.exits.setdefault(cells[row][fork.box], _Fork(None, [])).rows.append(row)
            pending += [(after, fork.box + 1) for after in reversed(fork.exits.values())]
    return forks


class _Drawing:
    def __init__(self, diagram: Diagram, probabilities: Sequence[str], occurs: Occurs) -> None:
        self._diagram = diagram
        self._probabilities = probabilities
        self._taken = {row for row, path in enumerate(diagram.paths) if occurs(path.event)}
        self.shown = sorted(sorted(range(len(diagram.paths)), key=lambda row: row not in self._taken)[:MOST_PATHS])
        self._forks = _tree(diagram, self.shown)
        self._marked = self._exits_taken(occurs)
        self._names = [wrapped(box.name, _COLUMNS) for box in diagram.boxes]
        self._ends = {name: wrapped(name, 2 * _COLUMNS) for name in diagram.consequences}
        self._lefts: dict[int | None, float] = {}
        self._widths: dict[int, tuple[float, float]] = {}
        x = 20.0
        for box in sorted({fork.box for fork in self._forks if fork.box is not None}):
            labels = [
                line
                for fork in self._forks
                if fork.box == box
                for lines in self._cells(fork).values()
                for line in lines
            ]
            self._lefts[box], self._widths[box] = (
                x,
                (max(text_width(self._names[box]), 50) + 2 * PAD, text_width(labels) + 2 * PAD),
            )
            x += sum(self._widths[box]) + _GAP
        self._lefts[None] = x
        self.canvas = Canvas()

    def _exits_taken(self, occurs: Occurs) -> set[tuple[int, str]]:
        """By fork and label. The way is followed even where it ends at an exit that no row takes."""
        taken, pending = set(), self._forks[:1]
        while pending:
            fork = pending.pop()
            for label in self._cells(fork) if fork.box is not None else ():
                box, after = self._diagram.boxes[fork.box or 0], fork.exits.get(label)
                if occurs(box.exit(label)) if box.event else after and not self._taken.isdisjoint(after.rows):
                    taken.add((id(fork), label))
                    pending += [after] if after else []
        return taken

    def _cells(self, fork: _Fork) -> dict[str, list[str]]:
        """A box shows all its exits, also those that no row takes."""
        own = list(self._diagram.boxes[fork.box or 0].exits)
        labels = dict.fromkeys([*(own[:1] if "no" in fork.exits else own), *fork.exits])
        return {
            label: ["any"] if label == "skip" else [label.upper()] if label in ("yes", "no") else wrapped(label, 12)
            for label in labels
        }

    def _height(self, fork: _Fork) -> float:
        if fork.box is None:
            return sum(len(self._ends[self._diagram.paths[row].consequence]) * LINE + 2 * PAD + 4 for row in fork.rows)
        cells = self._cells(fork).values()
        return max(len(self._names[fork.box]) * LINE + 2 * PAD, len(cells) * (max(map(len, cells)) * LINE + 6))

    def _room(self, fork: _Fork) -> float:
        return self._height(fork) + _ROW_GAP + (0 if fork.box is None else 2 * _TAG)

    def draw(self) -> None:
        spans: dict[int, float] = {}
        for fork in reversed(self._forks):
            spans[id(fork)] = max(self._room(fork), sum(spans[id(after)] for after in fork.exits.values()))
        tops = {id(self._forks[0]): 0.0}
        for fork in self._forks:
            y = tops[id(fork)] + (spans[id(fork)] - sum(spans[id(after)] for after in fork.exits.values())) / 2
            fork.middle = tops[id(fork)] + spans[id(fork)] / 2
            for after in fork.exits.values():
                tops[id(after)], y = y, y + spans[id(after)]
        first = self._forks[0]
        self._connect(bool(self._marked or self._taken), (0, first.middle), (self._lefts[first.box], first.middle))
        for fork in self._forks:
            self._consequences(fork) if fork.box is None else self._decision_box(fork, fork.box)

    def _connect(self, marked: bool, *points: tuple[float, float]) -> None:
        self.canvas.line(*points, colour=MARK if marked else INK, width=3 if marked else 1)

    def _decision_box(self, fork: _Fork, box: int) -> None:
        canvas, left, height = self.canvas, self._lefts[box], self._height(fork)
        (name_width, cell_width), top, cells = self._widths[box], fork.middle - height / 2, self._cells(fork)
        canvas.box(left, top, name_width, height, tip=self._diagram.boxes[box].name)
        canvas.text(left + name_width / 2, fork.middle, self._names[box])
        if self._diagram.boxes[box].event is not None:
            canvas.shape(f"M{left + 10} {top + height}l7 13h-14z", left + 17, top + height + 13, TINT)
            canvas.text(left + 21, top + height + 10, [f"FT{box + 1}"], "start", MUTED)
        right, step = left + name_width + cell_width, height / len(cells)
        for index, (label, lines) in enumerate(cells.items()):
            y, after = top + (index + 0.5) * step, fork.exits.get(label)
            marked = (id(fork), label) in self._marked
            canvas.box(right - cell_width, y - step / 2, cell_width, step, TINT, marked=marked)
            canvas.text(right - cell_width / 2, y, lines, bold=marked)
            if after:
                # Of two lines that turn the same way, the outer one turns first, so that they do not cross.
                rank = index if after.middle < y else len(cells) - 1 - index
                elbow = right + 8 + (_GAP - 16) * rank / len(cells)
                self._connect(
                    marked, (right, y), (elbow, y), (elbow, after.middle), (self._lefts[after.box], after.middle)
                )

    def _consequences(self, fork: _Fork) -> None:
        left, top = self._lefts[None], fork.middle - self._height(fork) / 2 + 2
        width = max(text_width(self._ends[self._diagram.paths[row].consequence]) for row in self.shown) + 2 * PAD
        for row in fork.rows:
            lines = self._ends[self._diagram.paths[row].consequence]
            height = len(lines) * LINE + 2 * PAD
            middle = top + height / 2
            if len(fork.rows) > 1:
                self.canvas.line((left, fork.middle), (left, middle))
            outline = f"M{left} {middle}l9 {-height / 2}h{width:.1f}l9 {height / 2}l-9 {height / 2}h{-width:.1f}z"
            self.canvas.shape(outline, left + width + 18, top + height, TINT, marked=row in self._taken)
            self.canvas.text(left + 9 + width / 2, middle, lines, bold=row in self._taken)
            if self._probabilities:
                self.canvas.text(left + width + 28, middle, [self._probabilities[row]], "start")
            top += height + 4


def consequence_diagram(diagram: Diagram, probabilities: Sequence[str], occurs: Occurs) -> Canvas:
    """`probabilities` has a text for each path, or none at all."""
    if not diagram.paths:
        canvas = Canvas()
        canvas.text(0, LINE, ["This diagram has no paths."], "start", MUTED)
        return canvas
    drawing = _Drawing(diagram, probabilities, occurs)
    drawing.draw()
    if hidden := len(diagram.paths) - len(drawing.shown):
        drawing.canvas.text(
            0, drawing.canvas.height + 20, [f"{counted(hidden, 'more path')} not drawn"], "start", MUTED
        )
    return drawing.canvas
