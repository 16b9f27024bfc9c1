"""Turns a counterexample of ccdproof into a case that the judge can evaluate."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from ccdproof import Counterexample
from tools.hunt.evaluator import CHOICES, Case, Value
from tools.hunt.spaces import Event, Space
from tools.hunt.syntax import Theorem


class Malformed(Exception):
    """The counterexample is not a probability space with a value for each given name."""


def read(counterexample: Counterexample, theorem: Theorem) -> Case:
    space = Space()
    events = _Events(counterexample, space)
    values: dict[str, Value] = {}
    for name, kind in theorem.givens().items():
        if name not in counterexample.bindings:
            raise Malformed(f"{name} has no value")
        values[name] = _value(counterexample.bindings[name], kind, events)
    return Case(space, values)


class _Events:
    """The events of a counterexample, by their names in it."""

    def __init__(self, counterexample: Counterexample, space: Space) -> None:
        self._space = space
        self._outcomes = counterexample.outcomes
        self._independent: Mapping[str, Event] = {}
        if self._outcomes is None:
            probabilities = (counterexample.probabilities or {}).items()
            self._independent = {name: space.add_independent(Fraction(text)) for name, text in probabilities}
        else:
            self._table = space.add_factor([Fraction(outcome.weight) for outcome in self._outcomes])
        if any(sum(weights) != 1 or min(weights) < 0 for weights in space.factors):
            raise Malformed("its weights are not probabilities")

    def named(self, name: str) -> Event:
        if self._outcomes is not None:
            return self._space.event(self._table, (name in outcome.occurs for outcome in self._outcomes))
        if name not in self._independent:
            raise Malformed(f"{name} has no probability")
        return self._independent[name]


def _value(binding: object, kind: str, events: _Events) -> Value:
    match binding:
        case [_, *_] if kind.startswith("["):
            element_kind = kind[1:-1]
            return [_value(element, element_kind, events) for element in binding]
        case str() if kind == "event":
            return events.named(binding)
        case str() if kind == "number":
            return Fraction(binding)
        case str() if kind == "choice" and binding in CHOICES:
            return binding
    raise Malformed(f"{binding} is not of type {kind}")
