"""A model in the making: its statements so far, and what later ones may use."""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from random import Random
from typing import TypeVar

from tools.invariance.syntax import Model, Statement, Term, definition, event, literal, number

T = TypeVar("T")


class Draft:
    def __init__(self, random: Random) -> None:
        self.random = random
        self._serials = itertools.count(1)
        self.statements: list[Statement] = []
        self.settings: dict[str, str] = {}
        self.events: list[Term] = []
        self.simple_components: list[Term] = []  # those that a dependency may touch
        self.rates: list[Term] = []
        self.probabilities: list[Term] = []
        self.open_numbers: list[Term] = []
        self.integers: list[Term] = []
        self.horizon = self.pick(4, 20, 1000)
        self.time = self.parameter("t", self.horizon * self.pick(0, 0.25, 0.5, 1, 1))

    def pick(self, *options: T) -> T:
        return self.random.choice(options)

    def recent(self, options: Sequence[T]) -> T:
        """Favours the later ones, which tend to be built on the earlier."""
        return self.random.choices(options, weights=range(1, len(options) + 1))[0]

    def chance(self, probability: float) -> bool:
        return self.random.random() < probability

    def times(self, least: int, most: int) -> range:
        return range(self.random.randint(least, most))

    def fresh(self, prefix: str) -> str:
        return f"{prefix}{next(self._serials)}"

    def state(self, name: str, layout: str, *terms: Term) -> None:
        self.statements.append(Statement(name, layout, terms))

    def define(self, keyword: str, prefix: str, term: Term) -> Term:
        name = self.fresh(prefix)
        self.statements.append(definition(keyword, name, term))
        return Term(term.kind, name)

    def parameter(self, prefix: str, value: float) -> Term:
        return self.define("param", prefix, literal(value))

    def component(self, tail: str, *terms: Term) -> Term:
        name = self.fresh("c")
        self.state(name, f"component {name} {tail}", *terms)
        return event(name)

    def rate(self) -> Term:
        if self.rates and self.chance(0.4):
            return self.pick(*self.rates)
        return literal(self.pick(0.1, 0.3, 0.5, 1, 2) / self.horizon)

    def probability(self) -> Term:
        if self.probabilities and self.chance(0.4):
            return self.pick(*self.probabilities)
        return literal(self.pick(0.01, 0.1, 0.25, 0.4, 0.5))

    def share_of_time(self, most: float) -> Term:
        """Grows evenly from 0 to `most` at the horizon."""
        return number("*", literal(most / self.horizon), self.time)

    def quarter(self) -> Term:
        return literal(self.horizon * self.pick(0.25, 0.5, 0.75))

    def model(self) -> Model:
        return Model(tuple(self.statements), self.time.head, self.horizon, dict(self.settings))
