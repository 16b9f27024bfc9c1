"""What a counterexample means for a diagram's rows, and what else its author should know."""

from __future__ import annotations

from collections import Counter

from ccdproof.core.model import Diagram, Study
from ccdproof.core.names import WORKING_STATES
from ccdproof.core.results import Counterexample
from ccdproof.core.space import Space
from ccdproof.core.support import Supports
from ccdproof.core.terms import ONE, ZERO, Op, Term, number
from ccdproof.evaluator.sample_space import holds_in
from ccdproof.evaluator.values import Evaluator
from ccdproof.notation.caveats import some
from ccdproof.reals.numerals import parse_fraction
from ccdproof.smt.logic import Logic

_MOST_NAMED = 5


def warnings(diagram: Diagram, model: Study) -> list[str]:
    return [*_impossible_paths(diagram, model), *_sharing(diagram, model)]


def _rows(diagram: Diagram, indexes: list[int]) -> str:
    def describe(index: int) -> str:
        path = diagram.paths[index]
        return f"{index + 1} ({f'line {path.place.line}, ' if path.place else ''}{path.consequence})"

    more = f" and {len(indexes) - _MOST_NAMED} more" if len(indexes) > _MOST_NAMED else ""
    return f"row{'s' * (len(indexes) > 1)} " + " and ".join(map(describe, indexes[:_MOST_NAMED])) + more


def reason(example: Counterexample, diagram: Diagram, model: Study, overlap: bool) -> str:
    outcome = frozenset(event for event in model.components if event.value in (example.witness or ()))
    names = (name for name in (*model.parameters.values(), *model.ranges) if name.op is Op.VAR)
    numbers = {name: number(parse_fraction(str(example.bindings.get(name.value, 0)))) for name in names}
    given = example.probabilities or {}
    chances = {event: number(parse_fraction(given[event.value])) for event in model.components if event.value in given}
    evaluator = Evaluator(model, Space(numbers, chances), {})

    def occurs(event: Term) -> bool:
        return holds_in(evaluator.value(event), outcome)

    rows = [index for index, path in enumerate(diagram.paths) if occurs(path.event)]
    if diagram.weighted and rows:
        return f"what is collected on {_rows(diagram, rows)} sums to {'more' if overlap else 'less'} than 1"
    if overlap:
        return f"{_rows(diagram, rows)} overlap"
    exits = ((box.name, label, event) for box in diagram.boxes for label, event in box.exits.items())
    taken = (f"{name} = {label}" for name, label, event in exits if occurs(event))
    return "no row covers " + (", ".join(taken) or "this outcome")


def leaves_out_only_successes(diagram: Diagram) -> bool:
    """Whether each fork of an imported event tree has its failure branch, and some lack their success."""
    exits: dict[tuple[str, ...], set[str]] = {}
    for cells in (path.cells or () for path in diagram.paths):
        for box, cell in enumerate(cells):
            if cell != "skip":
                exits.setdefault(cells[:box], set()).add("yes" if cell.lower() in WORKING_STATES else "no")
    lacking = [taken for taken in exits.values() if len(taken) < 2]
    return diagram.is_event_tree and not diagram.weighted and bool(lacking) and all("no" in taken for taken in lacking)


def _impossible_paths(diagram: Diagram, model: Study) -> list[str]:
    events = [path.event for path in diagram.paths]
    if not all(event.ground for event in events):
        return []
    # Rows share their boxes' exits, so the solver need know only those.
    exits = [event.args if event.op is Op.AND else (event,) for event in events]
    logic = Logic([part for parts in exits for part in parts], model.states_of)
    impossible = [index for index, parts in enumerate(exits) if not logic.possible(parts)]
    return [f"{_rows(diagram, impossible)} can never occur"] if impossible else []


def _sharing(diagram: Diagram, model: Study) -> list[str]:
    events = [box.event for box in diagram.boxes if box.event]
    supports = Supports(model.states_of)
    warnings = []
    for group in supports.groups(events):
        seen = shared = 0
        for event in group:
            shared |= seen & supports.mask(event)
            seen |= supports.mask(event)
        if shared:
            parts = [unit[0].owner if unit[1:] else unit[0].value for unit in supports.units(shared)]
            boxes = _box_names(diagram, set(group))
            chances = [model.components[unit[0]].probability for unit in supports.units(shared)]
            verb = "need not be" if ZERO in chances or ONE in chances else "are not"
            warnings.append(
                f"the boxes {some(boxes, _MOST_NAMED)} share {some(parts, _MOST_NAMED)}, "
                f"so path probabilities {verb} products"
            )
    return warnings


def _box_names(diagram: Diagram, events: set[Term]) -> list[str]:
    """A name that two boxes have comes with the box's number."""
    uses = Counter(box.name for box in diagram.boxes)
    numbered = ((index, box.name) for index, box in enumerate(diagram.boxes, 1) if box.event in events)
    return [f"{name} (box {index})" if uses[name] > 1 else name for index, name in numbered]
