"""Finite probability spaces, in exact fractions.

A space is a product of independent factors, each given outcome by outcome. One factor makes any dependent
events, and a factor for each event makes independent ones. An event is a reduced decision diagram over the
factors, since 24 independent events have too many outcomes to list. Weights play no part in reducing it, so an
outcome of weight 0 still tells two events apart.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction


@dataclass(eq=False, slots=True)
class Event:
    """What is left of an event after each outcome of its top factor. Equal sets are the same object."""

    factor: int
    branches: tuple[Event, ...]
    depends_on: frozenset[int]

    def after(self, factor: int, outcome: int) -> Event:
        return self.branches[outcome] if factor == self.factor else self


# Later factors are nearer the top, so that folding a list from the left adds one node for each element.
ALWAYS = Event(-1, (), frozenset())
NEVER = Event(-1, (), frozenset())


class Space:
    def __init__(self) -> None:
        self.factors: list[Sequence[Fraction]] = []
        self._events: dict[tuple[int, tuple[Event, ...]], Event] = {}
        self._selections: dict[tuple[Event, Event, Event], Event] = {}
        self._probabilities = {ALWAYS: Fraction(1), NEVER: Fraction(0)}

    def add_factor(self, weights: Sequence[Fraction]) -> int:
        self.factors.append(weights)
        return len(self.factors) - 1

    def event(self, factor: int, occurs: Iterable[bool]) -> Event:
        """The event made of the marked outcomes of one factor."""
        return self._node(factor, tuple(ALWAYS if marked else NEVER for marked in occurs))

    def add_independent(self, probability: Fraction) -> Event:
        return self.event(self.add_factor((probability, 1 - probability)), (True, False))

    def select(self, condition: Event, then: Event, otherwise: Event) -> Event:
        """The event that is `then` inside the condition, and `otherwise` outside it."""
        if condition is ALWAYS or then is otherwise:
            return then
        if condition is NEVER:
            return otherwise
        key = (condition, then, otherwise)
        if key not in self._selections:
            top = max(condition.factor, then.factor, otherwise.factor)
            branches = [
                self.select(condition.after(top, outcome), then.after(top, outcome), otherwise.after(top, outcome))
                for outcome in range(len(self.factors[top]))
            ]
            self._selections[key] = self._node(top, tuple(branches))
        return self._selections[key]

    def complement(self, event: Event) -> Event:
        return self.select(event, NEVER, ALWAYS)

    def intersection(self, events: Iterable[Event]) -> Event:
        result = ALWAYS
        for event in events:
            result = self.select(event, result, NEVER)
        return result

    def union(self, events: Iterable[Event]) -> Event:
        result = NEVER
        for event in events:
            result = self.select(event, ALWAYS, result)
        return result

    def at_least(self, count: int, events: Iterable[Event]) -> Event:
        reached = [ALWAYS] + [NEVER] * count  # reached[k]: at least k of the events so far occur
        for event in events:
            for k in range(count, 0, -1):
                reached[k] = self.select(event, reached[k - 1], reached[k])
        return reached[count]

    def exactly(self, count: int, events: Sequence[Event]) -> Event:
        return self.select(self.at_least(count + 1, events), NEVER, self.at_least(count, events))

    def probability(self, event: Event) -> Fraction:
        if event not in self._probabilities:
            total = Fraction(0)
            for weight, branch in zip(self.factors[event.factor], event.branches, strict=True):
                if branch is not NEVER:
                    total += weight * self.probability(branch)
            self._probabilities[event] = total
        return self._probabilities[event]

    def disjoint(self, events: Iterable[Event]) -> bool:
        return self.at_least(2, events) is NEVER

    def independent(self, events: Sequence[Event]) -> bool:
        """Whether each event keeps its probability, however those before it have turned out."""
        # An event that has its factors to itself is independent of the rest; leaving it out keeps the cells few.
        users = Counter(factor for event in events for factor in event.depends_on)
        entangled = [event for event in events if any(users[factor] > 1 for factor in event.depends_on)]
        cells = [ALWAYS]
        for event in entangled:
            for cell in cells:
                joint = self.probability(self.intersection((cell, event)))
                if joint != self.probability(cell) * self.probability(event):
                    return False
            halves = [self.intersection((cell, side)) for cell in cells for side in (event, self.complement(event))]
            cells = [half for half in halves if self.probability(half) > 0]
        return True

    def _node(self, factor: int, branches: tuple[Event, ...]) -> Event:
        if len(set(branches)) == 1:
            return branches[0]
        key = (factor, branches)
        if key not in self._events:
            depends_on = frozenset({factor}).union(*(branch.depends_on for branch in branches))
            self._events[key] = Event(factor, branches, depends_on)
        return self._events[key]
