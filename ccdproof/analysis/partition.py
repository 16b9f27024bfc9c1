"""Whether a diagram's paths overlap or leave a gap, for the commands that add up their probabilities."""

from __future__ import annotations

from collections.abc import Iterable
from random import Random

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.model import Diagram, Study
from ccdproof.core.terms import EVENT, Op, Term, fresh_variable
from ccdproof.core.walk import substitute, variables
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.quantify.dynamic.entry import Need, in_static_form
from ccdproof.quantify.quantifier import grounded

_CHANCES_OF_FAILURE = (0, 1, *(2 ** -(step / 4) for step in range(1, 41)))


def partition_warnings(model: Study, diagrams: Iterable[Diagram]) -> list[str]:
    """Paths that collect expressions are meant to overlap, so `check` judges most of that."""
    warnings = []
    for diagram in diagrams:
        if diagram.weighted:
            warnings += _unequal_overlaps(diagram, model)
            continue
        faults = {
            diagram.overlap: "overlap, so some outcomes are counted twice",
            diagram.gap: "are not exhaustive, so some outcomes are not counted",
        }
        try:
            found = _possible(_roughly_possible(list(faults), diagram, model), diagram, model)
        except LimitError:
            warnings.append(f"'{diagram.name}' is too large to tell here whether its paths cover each outcome once")
            continue
        warnings += [f"the paths of '{diagram.name}' {faults[event]}; `ccdproof check` shows one" for event in found]
    return warnings


def _unequal_overlaps(diagram: Diagram, model: Study) -> list[str]:
    """Paths to one sequence that no draw keeps apart, and that cannot be united since their weights differ."""
    overlaps: dict[Term, str] = {}
    for name in diagram.consequences:
        by_draws: dict[tuple[str, ...], list[Term]] = {}
        for share, event in diagram.united(name).items():
            by_draws.setdefault(share.draws, []).append(event)
        overlaps |= {build.vote(2, len(events), events): name for events in by_draws.values() if events[1:]}
    try:
        names = dict.fromkeys(overlaps[event] for event in _possible(list(overlaps), diagram, model))
    except LimitError:
        return [f"'{diagram.name}' is too large to tell here whether paths of unequal weight overlap"]
    return [
        f"paths of unequal weight to '{diagram.name}.{name}' overlap, so some outcomes are counted twice"
        for name in names
    ]


def _roughly_possible(events: list[Term], diagram: Diagram, model: Study) -> list[Term]:
    """Taking the gates behind the boxes as plain events is far quicker, and loses none that has an outcome."""
    gates = (box.event for box in diagram.boxes if box.event)
    inner = (gate.args[0] if gate.op is Op.NOT else gate for gate in gates)
    stand_ins = {gate: fresh_variable("box", EVENT) for gate in inner if gate.args}
    stand_ins |= {gate.term: fresh_variable("gate", EVENT) for gate in model.dynamic if gate.term not in stand_ins}
    whole = substitute(build.list_of(events, EVENT.list), stand_ins)
    forms = [grounded(model, event, diagram.place) for event in whole.args]
    impossible = _impossible(forms, model)
    return [event for event, form in zip(events, forms, strict=True) if form not in impossible]


def _possible(events: list[Term], diagram: Diagram, model: Study) -> list[Term]:
    forms = {event: grounded(model, event, diagram.place) for event in events}
    model, static, _ = in_static_form(model, list(forms.values()), Need.LOGIC, jointly=True)
    forms = dict(zip(forms, static, strict=True))
    impossible = _impossible([form for form in forms.values() if not _occurs_in_a_sample(form, model)], model)
    return [event for event in events if forms[event] not in impossible]


def _impossible(events: list[Term], model: Study) -> set[Term]:
    if not events:
        return set()
    logic = DecisionDiagram(events, model.states_of)
    return {event for event in events if logic.outcome_in(event) is None}


def _occurs_in_a_sample(event: Term, model: Study) -> bool:
    """A plant's gates make a huge decision diagram, but its gap mostly shows when nothing fails, or very little."""
    from ccdproof.evaluator.sample_space import holds_in

    random = Random(0)
    units = dict.fromkeys(model.states_of(part) or (None, part) for part in variables([event], EVENT))
    for chance in _CHANCES_OF_FAILURE:
        states = (random.choice(unit[1:]) if random.random() < chance else unit[0] for unit in units)
        if holds_in(event, frozenset(filter(None, states))):
            return True
    return False
