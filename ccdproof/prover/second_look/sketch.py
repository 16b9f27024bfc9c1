"""A case of a theorem in a form that is easy to vary: each given event has a probability of its own.

An event is either independent of all else, or an arc of a circle of length 1. Arcs that follow each
other are disjoint, arcs that start together are nested, and any others overlap in some way.
"""

from __future__ import annotations

import bisect
import itertools
import math
from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from enum import Enum, auto
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.model import Study
from ccdproof.core.space import Occurring, Space
from ccdproof.core.terms import EVENT, NUMBER, ONE, Op, Term, Type, number, variable

MOST_TOSSES = 8  # independent events beside arcs, since each doubles the outcomes to be listed


class Placing(Enum):
    INDEPENDENT = auto()
    FOLLOWING = auto()  # the arc starts where the last such one ended
    NONE = auto()  # it is a number or a choice in a list, and no event


@dataclass
class Draft:
    """`placing` may be the point at which its arc starts. What is no event has its value for a `chance`."""

    chance: Term
    placing: Placing | Fraction


Drafts = Draft | list["Drafts"]


@dataclass
class Sketch:
    events: dict[Term, Drafts]  # for each given event or list
    choices: dict[Term, Term]  # and integers
    numbers: dict[Term, Term]
    hints: tuple[Occurring, ...]
    groups: Sequence[Sequence[Term]]  # each given list, with any that stand beside it

    def copy(self) -> Sketch:
        events = {given: _copied(value) for given, value in self.events.items()}
        return Sketch(events, dict(self.choices), dict(self.numbers), self.hints, self.groups)

    @property
    def size(self) -> int:
        """As the bounded check measures it."""
        elements = sum(max(len(flat(self.events[given])) for given in group) for group in self.groups)
        return max([elements, *(int(abs(value.value)) for value in self.choices.values() if value.type == NUMBER)])

    def named_events(self) -> dict[Term, Draft]:
        events = ((given, value) for given, value in self.events.items() if given.type.kind == "event")
        return dict(pair for given, value in events for pair in _named(given.value, value))

    def bindings(self) -> dict[Term, Term]:
        lists = {given: value for given, value in self.events.items() if given.type.depth}
        return {given: _term(given.value, given.type, value) for given, value in lists.items()} | self.choices

    def space(self, model: Study, components: list[Term]) -> Space:
        """Raises `LimitError` if its outcomes would have to be listed, and cannot be."""
        events = self.named_events()
        coins = {name: event.chance for name, event in events.items() if event.placing is Placing.INDEPENDENT}
        arcs = {name: event for name, event in events.items() if name not in coins}
        coins |= {component: model.components[component].probability for component in components}
        if not arcs:
            return Space(self.numbers, coins, None, self.hints)
        table = _cells(arcs)
        tosses = [_toss(unit, coins, model) for unit in dict.fromkeys(model.states_of(c) or (c,) for c in coins)]
        if sum(len(ways) > 1 for ways in tosses) > MOST_TOSSES:
            raise LimitError("too many outcomes to list")
        for ways in tosses:
            table = {
                old | new: build.apply(Op.MUL, NUMBER, (a, b)) for old, a in table.items() for new, b in ways.items()
            }
        return Space(self.numbers, {}, table)


def each_and_all(groups: Sequence[Sequence[Term]]) -> list[Sequence[Term]]:
    """Each group of givens alone, and then all of them together."""
    return [*groups, list(itertools.chain(*groups))] if len(groups) > 1 else [*groups]


def flat(value: Drafts) -> list[Draft]:
    return [value] if isinstance(value, Draft) else [event for item in value for event in flat(item)]


def _copied(value: Drafts) -> Drafts:
    return replace(value) if isinstance(value, Draft) else [_copied(item) for item in value]


def _named(name: str, value: Drafts) -> Iterator[tuple[Term, Draft]]:
    if isinstance(value, Draft):
        yield variable(name, EVENT), value
    else:
        for index, item in enumerate(value):
            yield from _named(f"{name}[{index}]", item)


def _term(name: str, type_: Type, value: Drafts) -> Term:
    if isinstance(value, Draft):
        return variable(name, EVENT) if type_ == EVENT else value.chance
    return build.list_of([_term(f"{name}[{i}]", type_.element, item) for i, item in enumerate(value)], type_)


def _toss(unit: tuple[Term, ...], chances: dict[Term, Term], model: Study) -> dict[Occurring, Term]:
    ways = {frozenset((atom,)): chances[atom] for atom in unit}
    if len(unit) > 1:
        return ways
    chance = chances[unit[0]]
    if unit[0] not in model.components and chance.op is Op.CONST and chance.value in (0, 1):
        return {frozenset(unit if chance.value else ()): ONE}  # only components must span every combination
    return {**ways, frozenset(): build.complement(chance)}


def _cells(arcs: dict[Term, Draft]) -> dict[Occurring, Term]:
    """The pieces into which the arcs' ends cut the circle, which is measured here in whole units."""
    if any(event.chance.op is not Op.CONST for event in arcs.values()):
        raise LimitError("an arc's length must be a fraction")
    starts = [event.placing for event in arcs.values() if isinstance(event.placing, Fraction)]
    circle = math.lcm(*(part.denominator for part in (*starts, *(event.chance.value for event in arcs.values()))))

    def units(part: Fraction) -> int:
        return part.numerator * circle // part.denominator

    spans: list[tuple[Term, int, int]] = []
    following = 0
    for name, event in arcs.items():
        start = units(event.placing) if isinstance(event.placing, Fraction) else following
        end = start + units(event.chance.value)
        if event.placing is Placing.FOLLOWING:
            following = end % circle
        spans += [(name, start, end)] if end <= circle else [(name, start, circle), (name, 0, end - circle)]
    cuts = sorted({0, circle, *(end for _, *ends in spans for end in ends)})
    inside: list[list[Term]] = [[] for _ in cuts[1:]]
    for name, start, end in spans:
        for piece in inside[bisect.bisect_left(cuts, start) : bisect.bisect_left(cuts, end)]:
            piece.append(name)
    lengths: Counter[Occurring] = Counter()
    for names, (start, end) in zip(inside, itertools.pairwise(cuts), strict=True):
        lengths[frozenset(names)] += end - start
    weights = {length: number(Fraction(length, circle)) for length in set(lengths.values())}
    return {outcome: weights[length] for outcome, length in lengths.items()}
