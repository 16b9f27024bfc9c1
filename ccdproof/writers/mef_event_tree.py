"""The forks of a diagram as an Open-PSA event tree."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence

from ccdproof.core.model import Diagram, Path
from ccdproof.core.terms import ALWAYS, ONE, Term

_STATES = {"yes": "success", "no": "failure", "skip": "bypass"}
_DEEPEST_INDENT = 80
_Pending = tuple[int, str, Sequence[Path]]  # the next box, the indent, and the paths that got there


class Forks:
    """`formula` and `expression` write terms; `state` makes a label fit to be a state's name.

    A decision box collects its exit's formula. In any other tree, a path collects all that it has at its end.
    """

    def __init__(
        self,
        diagram: Diagram,
        formula: Callable[[Term], str],
        expression: Callable[[Term], str],
        state: Callable[[str], str],
    ) -> None:
        self._diagram = diagram
        self._formula = formula
        self._expression = expression
        labels = dict.fromkeys(cell for path in diagram.paths for cell in path.cells or ())
        usual = _STATES if diagram.has_decision_boxes else {"skip": "not-reached"}
        self._states = {label: state(usual.get(label, label)) for label in sorted(labels, key=lambda x: x not in usual)}
        self._at_exits = diagram.has_decision_boxes and not diagram.by_rules
        self.needs_spare = False

    def lines(self, events: Sequence[str], spare: str, sequences: dict[str, str]) -> Iterator[str]:
        """Forks on `events`, in order. Paths that no box tells apart get a last fork, on `spare`."""
        pending: list[str | _Pending] = [(len(events) * self._diagram.by_rules, "", self._diagram.paths)]
        while pending:
            item = pending.pop()
            if isinstance(item, str):
                yield item
                continue
            box, indent, paths = item
            while box < len(events) and all(path.cells and path.cells[box] == "skip" for path in paths):
                box += 1
            if box == len(events) and len(paths) == 1:
                yield f'{indent}{self._at_end(paths[0])}<sequence name="{sequences[paths[0].consequence]}"/>'
                continue
            self.needs_spare |= box == len(events)
            inner = indent + "    " * (len(indent) < _DEEPEST_INDENT)
            steps: list[str | _Pending] = [f'{indent}<fork functional-event="{(*events, spare)[box]}">']
            for state, collected, group in self._ways(box, paths) if box < len(events) else self._rows(paths):
                steps += [f'{indent}  <path state="{state}">{collected}', (min(box + 1, len(events)), inner, group)]
                steps.append(f"{indent}  </path>")
            pending += reversed([*steps, f"{indent}</fork>"])

    def _ways(self, box: int, paths: Sequence[Path]) -> list[tuple[str, str, Sequence[Path]]]:
        by_cell: dict[str, list[Path]] = {}
        for path in paths:
            by_cell.setdefault((path.cells or ())[box], []).append(path)
        exit_of = self._diagram.boxes[box].exit
        return [
            (self._states[cell], self._collect(exit_of(cell)) if self._at_exits and cell != "skip" else "", group)
            for cell, group in by_cell.items()
        ]

    @staticmethod
    def _rows(paths: Sequence[Path]) -> list[tuple[str, str, Sequence[Path]]]:
        return [(f"row{row}", "", [path]) for row, path in enumerate(paths, 1)]

    def _collect(self, event: Term) -> str:
        return f"<collect-formula>{self._formula(event)}</collect-formula>"

    def _at_end(self, path: Path) -> str:
        """SCRAM gives a path that collects nothing the probability 0, so even `always` is collected."""
        if path.weight is not None or (self._diagram.weighted and path.event is ALWAYS):
            factor = f"<collect-expression>{self._expression(path.weight or ONE)}</collect-expression>"
            return factor if path.event is ALWAYS else self._collect(path.event) + factor
        return "" if self._at_exits and set(path.cells or ()) != {"skip"} else self._collect(path.event)
