"""Pictures of a model's diagrams and events, with their probabilities."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace

from ccdproof.analysis.bdd import Budget
from ccdproof.analysis.estimates import estimate, path_measures
from ccdproof.core.errors import InputError, suggestion
from ccdproof.core.model import Diagram, Model
from ccdproof.core.space import Occurring
from ccdproof.writers.drawing.diagram import MOST_PATHS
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


def path_probabilities(model: Model, diagram: Diagram, budget: Budget) -> list[str]:
    """A text for each of the paths that a picture has room for; none if some probability is wholly open."""
    shown = replace(diagram, paths=diagram.paths[:MOST_PATHS])
    found = estimate(model, path_measures(shown), budget).values()
    if any(value.lower == 0 and value.upper == 1 for value in found):
        return []
    return [brief(value, 4) for value in found] + [""] * (len(diagram.paths) - len(found))
