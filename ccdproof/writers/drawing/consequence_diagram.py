"""A cause-consequence diagram, from left to right: decision boxes, paths and consequence boxes.

A path that would run off the page ends in a numbered transfer mark, and goes on from that mark below.
"""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from ccdproof.core.model import Diagram
from ccdproof.core.terms import ALWAYS
from ccdproof.writers.drawing.canvas import INK, LINE, MARK, MUTED, PAD, TINT, Canvas, text_width, wrapped
from ccdproof.writers.drawing.fault_tree import Occurs
from ccdproof.writers.plain import counted

MOST_PATHS = 40
PAGE_WIDTH = 1040
_COLUMNS = 16
_GAP, _ROW_GAP, _TAG, _TRANSFER = 26, 12, 18, 60


class Captions(NamedTuple):
    """The words and numbers in a diagram's picture."""

    start: list[str]  # the initiating event
    questions: list[list[str]]  # for each box, some paragraphs
    trees: list[str]  # for each box, the reference to its fault tree, if it has one
    endings: list[list[str]]  # for each path
    notes: Sequence[list[str]]  # beside each path, or none at all
    branches: Mapping[tuple[str, ...], str]  # the probability of an exit, by the cells that lead up to it
    prefix: str = ""  # of its transfer marks


def _paragraphs(texts: Sequence[str], columns: int) -> list[str]:
    return [line for text in texts if text for line in wrapped(text, columns)]


@dataclass(eq=False)
class _Fork:
    """A decision box on some paths, or with `box` None, their end."""

    rows: list[int]
    box: int | None = None
    exits: dict[str, _Fork] = field(default_factory=dict)
    left: float = 0.0
    middle: float = 0
    reached: bool = False  # by the marked outcome


def _tree(diagram: Diagram, rows: list[int]) -> _Fork:
    cells = [path.cells or ("skip",) * len(diagram.boxes) for path in diagram.paths]
    root = _Fork(rows)
    pending = [(root, 0)]
    while pending:
        fork, start = pending.pop()
        deciding = (b for b in range(start, len(diagram.boxes)) if any(cells[row][b] != "skip" for row in fork.rows))
        box = fork.box = next(deciding, None)
        if box is not None:
            taken = [cells[row][box] for row in fork.rows]
            for label in dict.fromkeys([*diagram.boxes[box].exits, *taken]):
                if label in taken:
                    fork.exits[label] = _Fork([row for row in fork.rows if cells[row][box] == label])
            pending += [(after, box + 1) for after in fork.exits.values()]
    return root


class _Drawing:
    def __init__(self, diagram: Diagram, captions: Captions, occurs: Occurs) -> None:
        self._diagram = diagram
        self._captions = captions
        self._notes = captions.notes
        self._start = _paragraphs(captions.start, _COLUMNS)
        self._occurs = occurs
        self._taken = {row for row, path in enumerate(diagram.paths) if occurs(path.event)}
        self.shown = sorted(sorted(range(len(diagram.paths)), key=lambda row: row not in self._taken)[:MOST_PATHS])
        self._names = [_paragraphs(question, _COLUMNS) for question in captions.questions]
        self._endings = {row: _paragraphs(captions.endings[row], _COLUMNS + 6) for row in self.shown}
        self._end_width = max(map(text_width, self._endings.values())) + 2 * PAD
        self._room_for_boxes = PAGE_WIDTH - self._end_width - max(map(text_width, self._notes), default=0) - 30
        self._transfers: dict[_Fork, str] = {}
        self.canvas = Canvas()

    def draw(self) -> None:
        root = _tree(self._diagram, self.shown)
        root.reached = self._occurs(ALWAYS)
        bands = [root]
        for first in bands:
            bands += self._band(first, self.canvas.height + 16 * (first is not root))

    def _cells(self, fork: _Fork, box: int) -> dict[str, list[str]]:
        """A box shows all its exits, also those that no row takes."""
        own = list(self._diagram.boxes[box].exits)
        usual = {"yes": "YES", "no": "NO", "skip": "any"}
        labels = [*(own[:1] if "no" in fork.exits else own), *fork.exits]
        before = (self._diagram.paths[fork.rows[0]].cells or ())[:box]
        chances = {label: self._captions.branches.get((*before, label), "") for label in labels}
        return {label: _paragraphs([usual.get(label, label), chances[label]], 12) for label in labels}

    def _widths(self, fork: _Fork, box: int) -> tuple[float, float]:
        """Of the name, and of the exits."""
        cells = self._cells(fork, box).values()
        return max(text_width(self._names[box]), 44) + 2 * PAD, max(map(text_width, cells)) + 2 * PAD

    def _height(self, fork: _Fork) -> float:
        if fork.box is None:
            return sum(len(self._endings[row]) * LINE + 2 * PAD + 4 for row in fork.rows)
        cells = self._cells(fork, fork.box).values()
        return max(len(self._names[fork.box]) * LINE + 2 * PAD, len(cells) * (max(map(len, cells)) * LINE + 6))

    def _band(self, first: _Fork, top: float) -> list[_Fork]:
        """Draws as much from `first` on as fits across the page, and returns the forks that are left over."""
        first.left = (_TRANSFER if first in self._transfers else text_width(self._start) + 2 * PAD) + 16
        boxes: list[tuple[_Fork, int]] = []
        ends, right, pending = [], float(first.left), [first]
        while pending:
            fork = pending.pop()
            beyond = fork.left if fork.box is None else fork.left + sum(self._widths(fork, fork.box)) + _GAP
            if fork.box is None or (beyond > self._room_for_boxes and fork is not first):
                ends.append(fork)
                continue
            boxes.append((fork, fork.box))
            right = max(right, beyond)
            for after in reversed(fork.exits.values()):
                after.left = beyond
                pending.append(after)
        self._spread(first, boxes, ends, top)
        for fork in ends:
            fork.left = right
        if first in self._transfers:
            self._transfer(first, 0)
        else:
            self._initiating_event(first)
        self._connect(first.reached, (first.left - 16, first.middle), (first.left, first.middle))
        for fork, box in boxes:
            self._decision_box(fork, box)
        for fork in ends:
            self._consequences(fork) if fork.box is None else self._transfer(fork, fork.left)
        return [fork for fork in ends if fork.box is not None]

    def _spread(self, first: _Fork, boxes: list[tuple[_Fork, int]], ends: list[_Fork], top: float) -> None:
        """Each fork sits in the middle of a strip that holds all that follows it, so nothing can collide."""
        spans = {fork: (self._height(fork) if fork.box is None else 2 * LINE) + _ROW_GAP for fork in ends}
        for fork, _ in reversed(boxes):
            spans[fork] = max(
                self._height(fork) + _ROW_GAP + 2 * _TAG, sum(map(spans.__getitem__, fork.exits.values()))
            )
        first.middle = top + max(spans[first], len(self._start) * LINE + 2 * PAD) / 2
        for fork, _ in boxes:
            y = fork.middle - sum(map(spans.__getitem__, fork.exits.values())) / 2
            for after in fork.exits.values():
                after.middle, y = y + spans[after] / 2, y + spans[after]

    def _connect(self, marked: bool, *points: tuple[float, float]) -> None:
        self.canvas.line(*points, colour=MARK if marked else INK, width=3 if marked else 1)

    def _initiating_event(self, first: _Fork) -> None:
        width, height = first.left - 16, len(self._start) * LINE + 2 * PAD
        top, across, down = first.middle - height / 2, width - 16, height - 16
        outline = f"M8 {top}h{across:.1f}q8 0 8 8v{down}q0 8 -8 8h{-across:.1f}q-8 0 -8 -8v{-down}q0 -8 8 -8z"
        self.canvas.shape(outline, width, top + height, TINT)
        self.canvas.text(width / 2, first.middle, self._start, bold=True)

    def _transfer(self, fork: _Fork, left: float) -> None:
        tag = self._transfers.setdefault(fork, f"T{self._captions.prefix}{len(self._transfers) + 1}")
        outline = f"M{left} {fork.middle - 12}h{_TRANSFER - 10}l10 12l-10 12h{10 - _TRANSFER}z"
        self.canvas.shape(outline, left + _TRANSFER, fork.middle + 12, marked=fork.reached)
        self.canvas.text(left + _TRANSFER / 2 - 3, fork.middle, [tag])

    def _decision_box(self, fork: _Fork, index: int) -> None:
        canvas, box, left, height = self.canvas, self._diagram.boxes[index], fork.left, self._height(fork)
        (name_width, cell_width), top, cells = (
            self._widths(fork, index),
            fork.middle - height / 2,
            self._cells(fork, index),
        )
        canvas.box(left, top, name_width, height, tip=box.name)
        canvas.text(left + name_width / 2, fork.middle, self._names[index])
        if self._captions.trees[index]:
            canvas.shape(f"M{left + 10} {top + height}l7 13h-14z", left + 17, top + height + 13, TINT)
            canvas.text(left + 21, top + height + 10, [self._captions.trees[index]], "start", MUTED)
        right, step = left + name_width + cell_width, height / len(cells)
        for position, (label, lines) in enumerate(cells.items()):
            y, after = top + (position + 0.5) * step, fork.exits.get(label)
            # The outcome's way is followed even to an exit that no row takes.
            on_a_path = after is not None and not self._taken.isdisjoint(after.rows)
            marked = fork.reached and (self._occurs(box.exit(label)) if box.event else on_a_path)
            canvas.box(right - cell_width, y - step / 2, cell_width, step, TINT, marked=marked)
            canvas.text(right - cell_width / 2, y, lines, bold=marked)
            if after:
                after.reached = marked
                # Of two lines that turn the same way, the outer one turns first, so that they do not cross.
                rank = position if after.middle < y else len(cells) - 1 - position
                elbow = right + 7 + (_GAP - 12) * rank / len(cells)
                self._connect(marked, (right, y), (elbow, y), (elbow, after.middle), (after.left, after.middle))

    def _consequences(self, fork: _Fork) -> None:
        left, top, width = fork.left, fork.middle - self._height(fork) / 2 + 2, self._end_width
        for row in fork.rows:
            height = len(self._endings[row]) * LINE + 2 * PAD
            middle = top + height / 2
            if len(fork.rows) > 1:
                self.canvas.line((left, fork.middle), (left, middle))
            outline = f"M{left} {middle}l9 {-height / 2}h{width:.1f}l9 {height / 2}l-9 {height / 2}h{-width:.1f}z"
            self.canvas.shape(outline, left + width + 18, top + height, TINT, marked=row in self._taken)
            self.canvas.text(left + 9 + width / 2, middle, self._endings[row], bold=row in self._taken)
            if self._notes:
                self.canvas.text(left + width + 28, middle, self._notes[row], "start")
            top += height + 4


def consequence_diagram(diagram: Diagram, captions: Captions, occurs: Occurs) -> Canvas:
    if not diagram.paths:
        canvas = Canvas()
        canvas.text(0, LINE, ["This diagram has no paths."], "start", MUTED)
        return canvas
    drawing = _Drawing(diagram, captions, occurs)
    drawing.draw()
    if hidden := len(diagram.paths) - len(drawing.shown):
        drawing.canvas.text(
            0, drawing.canvas.height + 20, [f"{counted(hidden, 'more path')} not drawn"], "start", MUTED
        )
    return drawing.canvas
