"""Pictures of a model's diagrams and events, with their probabilities."""

from __future__ import annotations

import re
from collections.abc import Iterable
from dataclasses import replace

from ccdproof.analysis.evaluation import path_measures
from ccdproof.core.model import Diagram, Model
from ccdproof.core.places import InputError, suggestion
from ccdproof.core.space import Occurring
from ccdproof.core.walk import postorder
from ccdproof.findings import Finding
from ccdproof.quantify.estimates import estimate_or_bound
from ccdproof.statements.obligations import DiagramProperty, Obligation
from ccdproof.writers.drawing.consequence_diagram import MOST_PATHS
from ccdproof.writers.plain import brief


def outcome_named(model: Model, names: Iterable[str]) -> Occurring:
    """The outcome in which just these components, or states, occur."""
    events = {event.value: event for event in model.components}
    chosen: dict[object, str] = {}
    for name in names:
        if name not in events:
            raise InputError(f"there is no component or state '{name}'{suggestion(name, events)}")
        other = chosen.setdefault(model.states_of(events[name]) or name, name)
        if other != name:
            raise InputError(f"'{other}' and '{name}' are states of one component, so they cannot both occur")
    return frozenset(events[name] for name in chosen.values())


def witnessed(item: Obligation, finding: Finding) -> tuple[Occurring, Diagram | None]:
    """The outcome that refutes a claim, or else an `InputError`; and the diagram that the claim is about."""
    model, theorem, example = item.model, item.theorem, finding.counterexample
    if example is None:
        raise InputError(f"'{finding.name}' has no counterexample: it is {finding.verdict}")
    if example.witness is None:
        raise InputError(f"'{finding.name}' fails by its probabilities, not in one outcome; mark one with --failed")
    if any(given.type.kind == "event" for given in theorem.givens.values()):
        raise InputError(f"'{finding.name}' is about given events, which no diagram shows")
    terms = set(postorder(theorem.terms))
    about = [d for d in model.diagrams.values() if any(d.event(name) in terms for name in d.consequences)]
    # One event can be a consequence of several diagrams, so the one that the text names comes first.
    about.sort(key=lambda diagram: not re.search(rf"(?<![\w.]){re.escape(diagram.name)}`?\.", theorem.text))
    return outcome_named(model, example.witness), item.about.diagram if isinstance(
        item.about, DiagramProperty
    ) else next(iter(about), None)


def path_probabilities(model: Model, diagram: Diagram) -> list[str]:
    """A text for each of the paths that a picture has room for; none if some probability is wholly open."""
    shown = replace(diagram, paths=diagram.paths[:MOST_PATHS])
    found = estimate_or_bound(model, path_measures(shown))[0].values()
    if any(value.lower == 0 and value.upper == 1 for value in found):
        return []
    return [brief(value, 4) for value in found] + [""] * (len(diagram.paths) - len(found))
