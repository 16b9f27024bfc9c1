"""A diagram's complete form, and its reduced form: no path keeps a box that cannot change its consequence."""

from __future__ import annotations

import contextlib
import itertools
import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import reduce

from oxidd.bcdd import BCDDFunction
from oxidd.util import DDMemoryError

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.model import Diagram, Path, Study
from ccdproof.core.terms import NEVER, Op, Term
from ccdproof.core.walk import fold, postorder, recurse
from ccdproof.quantify.bdd.manager import most_nodes, new_manager, too_large
from ccdproof.quantify.quantifier import grounded
from ccdproof.semantics.bind import present_meanings

MOST_ROWS = 5_000
_SHORT = 64
_FIRST_NODES = 1 << 18
_Row = tuple[tuple[str, ...], str]
_State = tuple[int, tuple[BCDDFunction, ...]]  # the next box, and what is left of each consequence


class Reducer:
    """Works on the boxes' exits, as if the boxes shared nothing, so its result holds whatever they share.

    An event tree whose paths are not choices at decision boxes is left as it is.
    """

    def __init__(self, diagram: Diagram, model: Study, meaning: Callable[[Term], Term] = lambda term: term) -> None:
        """With the `meaning` of its terms, the diagram may be as it was written."""
        self._meaning = meaning
        self._diagram = diagram
        self.applies = diagram.has_decision_boxes
        # Exit k of a box is taken when variable k is its first true one; the last exit, when none is.
        starts = list(itertools.accumulate((max(len(box.exits) - 1, 0) for box in diagram.boxes), initial=0))
        self._variables = [range(start, end) for start, end in itertools.pairwise(starts)]
        self._counts: dict[_State, int] = {}
        self._model = model
        for nodes in (_FIRST_NODES, most_nodes()):
            self._manager = new_manager(starts[-1], nodes, 1 << 16)
            self._known: dict[Term, BCDDFunction] = {}
            with contextlib.suppress(DDMemoryError):
                united = [self._union(paths) for paths in diagram.consequences.values()] if self.applies else []
                self._root: _State = (0, tuple(united))
                return
        raise too_large()

    def _exit(self, box: int, label: str) -> BCDDFunction:
        labels = list(self._diagram.boxes[box].exits)
        if label not in labels:
            if label == "skip":
                return self._manager.true()
            works = self._exit(box, labels[0])
            return ~works if label == "no" else works
        taken = self._manager.true()
        for position, level in enumerate(self._variables[box][: labels.index(label) + 1]):
            taken &= self._manager.var(level) if labels[position] == label else self._manager.not_var(level)
        return taken

    def _union(self, paths: list[Path]) -> BCDDFunction:
        union = self._manager.false()
        for path in paths:
            if path.cells is None:
                union |= self._rule(path)
                continue
            row = self._manager.true()
            for box, cell in reversed(list(enumerate(path.cells))):
                row &= self._exit(box, cell)
            union |= row
        return union

    def _rule(self, rule: Path) -> BCDDFunction:
        if not self._known:
            for index, box in reversed(list(enumerate(self._diagram.boxes))):
                for label, exit_ in box.exits.items():
                    for form in (exit_, grounded(self._model, self._meaning(exit_), rule.place)):
                        self._known |= {form: self._exit(index, label), build.negate(form): ~self._exit(index, label)}
        true, false = self._manager.true(), self._manager.false()

        def visit(term: Term, parts: list[BCDDFunction]) -> BCDDFunction:
            if term.op is Op.CONST:
                return true if term.value else false
            if term.op is Op.NOT:
                return ~parts[0]
            size = len(parts)
            fewest, most = {Op.AND: (size, size), Op.OR: (1, size)}.get(term.op, term.value)
            if fewest == size:
                return reduce(BCDDFunction.__and__, reversed(parts))
            enough, too_many = build.tally(parts, fewest, most, BCDDFunction.ite, true, false)
            return enough & ~too_many

        return fold(grounded(self._model, self._meaning(rule.event), rule.place), visit, self._known)

    def _branches(self, state: _State) -> list[tuple[str, _State]]:
        """The exits of the state's box; just "skip" if they all lead on alike."""
        box, functions = state
        labels, branches = list(self._diagram.boxes[box].exits), []
        for label, level in zip(labels, self._variables[box], strict=False):
            pairs = [(f.cofactors() if f.node_var() == level else None) or (f, f) for f in functions]
            branches.append((label, (box + 1, tuple(taken for taken, _ in pairs))))
            functions = tuple(passed for _, passed in pairs)
        branches.append((labels[-1], (box + 1, functions)))
        if len({after for _, after in branches}) == 1:
            return [("skip", branches[0][1])]
        if len(branches) > 2 and len({after for _, after in branches[1:]}) == 1:
            return [branches[0], ("no", branches[1][1])]
        return branches

    def _count(self, state: _State) -> Generator[_State, int, int]:
        if state[0] == len(self._diagram.boxes):
            return sum(function.valid() for function in state[1])
        total = 0
        for _, after in self._branches(state):
            total += yield after
        return total

    @property
    def reduced_size(self) -> int:
        return recurse(self._count, self._root, self._counts)

    @property
    def complete_size(self) -> int:
        """How many combinations of exits there are."""
        return math.prod(len(box.exits) for box in self._diagram.boxes)

    def _rows(self) -> Iterator[_Row]:
        pending: list[tuple[tuple[str, ...], _State]] = [((), self._root)]
        while pending:
            cells, state = pending.pop()
            if state[0] == len(self._diagram.boxes):
                yield from (
                    (cells, name) for name, f in zip(self._diagram.consequences, state[1], strict=True) if f.valid()
                )
            elif recurse(self._count, state, self._counts):
                pending += [((*cells, label), after) for label, after in reversed(self._branches(state))]

    def _with_rows(self, rows: list[_Row]) -> Diagram:
        """A consequence that no combination leads to keeps its rule, so that its name stays defined."""
        reached = {name for _, name in rows}
        unreached = [Path(None, name, NEVER) for name in self._diagram.consequences if name not in reached]
        return replace(self._diagram, paths=(*(self._diagram.row(*row) for row in rows), *unreached))

    def complete(self, most: int = MOST_ROWS) -> Diagram | None:
        """One row for each combination of exits; None if there are more than `most`."""
        if not self.applies or self.complete_size > most:
            return None
        rows = [
            (full, name)
            for cells, name in self._rows()
            for full in itertools.product(*map(self._labels, range(len(cells)), cells))
        ]
        ranks = [{label: rank for rank, label in enumerate(box.exits)} for box in self._diagram.boxes]
        return self._with_rows(
            sorted(rows, key=lambda row: [rank[cell] for rank, cell in zip(ranks, row[0], strict=True)])
        )

    def completed(self) -> Diagram:
        """The complete form where there is one. Raises `LimitError` if it is too long."""
        complete = self.complete() if self.applies else self._diagram
        if complete is None:
            name, size = self._diagram.name, self.complete_size
            raise LimitError(f"the complete form of '{name}' has {size:,} paths, and the limit is {MOST_ROWS:,}")
        return complete

    def _labels(self, box: int, cell: str) -> list[str]:
        """The exits that a cell stands for."""
        labels = list(self._diagram.boxes[box].exits)
        return [cell] if cell in labels else {"skip": labels, "no": labels[1:], "yes": labels[:1]}[cell]

    def reduced(self, *, keep_boxes: bool = False) -> Diagram:
        """Rules stay rules where even the reduced form has more than `MOST_ROWS` rows."""
        if not self.applies:
            return self._diagram
        options = [] if self.reduced_size > MOST_ROWS else [list(self._rows())]
        if not self._diagram.by_rules:
            options.append([(path.cells or (), path.consequence) for path in self._diagram.paths])
        if not options:
            return self._diagram if keep_boxes else self._without_unused_boxes()
        rows = min(map(self._merged, options), key=len)
        # A box that every path skips goes altogether, unless it is the only one.
        kept = [i for i in range(len(self._diagram.boxes)) if any(cells[i] != "skip" for cells, _ in rows)] or [0]
        diagram = self._with_rows(rows)
        return diagram if keep_boxes else _keeping(diagram, kept)

    def _without_unused_boxes(self) -> Diagram:
        diagram = self._diagram
        used = set(postorder(path.event for path in diagram.paths))
        kept = [i for i, box in enumerate(diagram.boxes) if not used.isdisjoint(box.exits.values())]
        return _keeping(diagram, kept)

    def _merged(self, rows: list[_Row]) -> list[_Row]:
        """Rows that differ only at one box, and take all its exits between them, become one that skips it."""
        rows, before = list(dict.fromkeys(rows)), 0
        while len(rows) != before:
            before = len(rows)
            for box in reversed(range(len(self._diagram.boxes))):
                skipping = [((*cells[:box], "skip", *cells[box + 1 :]), name) for cells, name in rows]
                taken: dict[_Row, set[str]] = {}
                for wide, (cells, _) in zip(skipping, rows, strict=True):
                    taken.setdefault(wide, set()).update(self._labels(box, cells[box]))
                exits = len(self._diagram.boxes[box].exits)
                rows = list(
                    dict.fromkeys(
                        wide if len(taken[wide]) == exits else row for wide, row in zip(skipping, rows, strict=True)
                    )
                )
        return rows


def _keeping(diagram: Diagram, boxes: list[int]) -> Diagram:
    paths = (path._replace(cells=path.cells and tuple(path.cells[i] for i in boxes)) for path in diagram.paths)
    return replace(diagram, boxes=tuple(diagram.boxes[i] for i in boxes), paths=tuple(paths))


def frozen_parameters(diagram: Diagram) -> list[str]:
    """The parameters that the diagram's rules use, and that rows made from them no longer follow."""
    exits = {event for box in diagram.boxes for event in box.exits.values()}
    return [term.value for term in postorder((path.event for path in diagram.paths), exits) if term.op is Op.PARAM]


def in_rows(model: Study) -> Study:
    """The model with rules written out: as the complete diagram if that is short, else as the reduced one."""
    return replace(model, diagrams=_written_out(model.diagrams, model, lambda term: term))


def rows_as_written(model: Study) -> dict[str, Diagram]:
    """The same diagrams, but over boxes that still follow their parameters."""
    return _written_out(model.written.diagrams, model, present_meanings(model.written, model))


def _written_out(diagrams: dict[str, Diagram], model: Study, meaning: Callable[[Term], Term]) -> dict[str, Diagram]:
    reducers = {name: Reducer(diagram, model, meaning) for name, diagram in diagrams.items() if diagram.by_rules}
    return diagrams | {name: each.complete(_SHORT) or each.reduced(keep_boxes=True) for name, each in reducers.items()}
