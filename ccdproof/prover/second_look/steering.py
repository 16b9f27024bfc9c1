"""Moves a sketch's numbers until given claims hold, since chance alone never meets an equality."""

from __future__ import annotations

import random
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial

from ccdproof.core.terms import Op, Term, number
from ccdproof.core.walk import postorder
from ccdproof.evaluator import irrationals
from ccdproof.evaluator.counterexamples import Confirmer
from ccdproof.evaluator.effort import Effort
from ccdproof.evaluator.irrationals import Real
from ccdproof.evaluator.values import Culprit, Evaluator
from ccdproof.prover.second_look.sketch import Draft, Placing, Sketch, flat

_PASSES = 5
_MARGINS = (Fraction(1, 2), Fraction(1, 10), Fraction(1, 1000))
_FINEST = 10**9
Setter = Callable[[Real], None]


class Steering:
    """Changes the sketch in place. Its methods raise what the evaluator raises."""

    def __init__(self, confirmer: Confirmer, sketch: Sketch, effort: Effort, rng: random.Random) -> None:
        self._confirmer = confirmer
        self._sketch = sketch
        self._effort = effort
        self._rng = rng
        self._events = sketch.named_events()
        self._latest: Evaluator | None = None

    def evaluator(self) -> Evaluator:
        confirmer = self._confirmer
        self._effort.spend(20 + 3 * len(self._events))
        space = self._sketch.space(confirmer.model, confirmer.components)
        self._latest = Evaluator(confirmer.model, space, self._sketch.bindings(), self._effort)
        return self._latest

    def towards(self, claims: Sequence[Term], passes: int = _PASSES) -> Evaluator:
        """An evaluator for where the sketch has got to, whether or not the claims hold there."""
        evaluator = self._latest or self.evaluator()
        for _ in range(passes):
            blamed = (culprit for claim in claims for culprit in evaluator.culprits(claim))
            culprits = [culprit for culprit in blamed if culprit.claim.op is not Op.EMPTY]
            if not culprits:
                break
            self._rng.shuffle(culprits)
            margin, on_the_edge = self._rng.choice(_MARGINS), self._rng.random() < 0.6
            gaps = [_wanted_gap(culprit, margin, on_the_edge) for culprit in culprits]
            were_set = [self._set_a_side(evaluator, *pair) for pair in zip(culprits, gaps, strict=True)]
            if not any(were_set) and not self._solve(evaluator, culprits[0], gaps[0]):
                break
            evaluator = self.evaluator()
        return evaluator

    def _set_a_side(self, evaluator: Evaluator, culprit: Culprit, gap: Fraction) -> bool:
        """Where one side is simply a number or a probability of the sketch's, take it from the other."""
        left, right = culprit.claim.args
        ways = [(left, right, gap), (right, left, -gap)]
        self._rng.shuffle(ways)
        ways.sort(key=lambda way: not way[0].free)  # many elements can follow one number, but not the other way round
        for side, other, offset in ways:
            if setter := self._setter(evaluator, side, culprit):
                value = evaluator.value(other, culprit.scope)
                setter(value + offset * _scale(value) if offset else value)
                return True
        return False

    def _setter(self, evaluator: Evaluator, side: Term, culprit: Culprit) -> Setter | None:
        if side.op is Op.P:
            event = evaluator.value(side.args[0], culprit.scope)
            if event in self._events:
                return partial(_set_chance, self._events[event])
            if event.op is Op.NOT and event.args[0] in self._events:
                return lambda value: _set_chance(self._events[event.args[0]], Fraction(1) - value)
            if event in self._confirmer.model.components:
                side = self._confirmer.model.components[event].probability
        if side.op is Op.WHOLE and side.args[0] in self._sketch.choices:
            return partial(self._set_integer, side.args[0])
        return partial(self._set_number, side) if side in self._sketch.numbers else None

    def _set_number(self, name: Term, value: Real) -> None:
        self._sketch.numbers[name] = irrationals.term_of(value)

    def _set_integer(self, name: Term, value: Real) -> None:
        self._sketch.choices[name] = number(round(_near(value)))

    def _solve(self, evaluator: Evaluator, culprit: Culprit, gap: Fraction) -> bool:
        """One secant step in one quantity. It is exact for a probability, which is linear in each of its events'."""
        dials = self._dials(evaluator, culprit)
        if not dials:
            return False
        before, setter = self._rng.choice(dials)
        left, right = (_near(evaluator.value(side, culprit.scope)) for side in culprit.claim.args)
        after = before / 2 if before else Fraction(1, 2)
        setter(after)
        moved = self.evaluator()
        new_left, new_right = (_near(moved.value(side, culprit.scope)) for side in culprit.claim.args)
        slope = (new_left - new_right - (left - right)) / (after - before)
        wanted = gap * _scale(right)
        setter((before + (wanted - (left - right)) / slope).limit_denominator(_FINEST) if slope else before)
        return True

    def _dials(self, evaluator: Evaluator, culprit: Culprit) -> list[tuple[Fraction, Setter]]:
        """The quantities that the comparison depends on, each with its present value."""
        names = self._confirmer.model.open_numbers([culprit.claim])
        dials: list[tuple[Fraction, Setter]] = [
            (_near(evaluator.numbers[name]), partial(self._set_number, name)) for name in names
        ]
        values = [culprit.scope[name] for name in culprit.claim.free]
        mentioned = postorder([culprit.claim, *_events_in(values)])
        events = [self._events[term] for term in mentioned if term in self._events]
        number_lists = [name for name in culprit.claim.free if name.op is Op.VAR and name.type.kind == "number"]
        events += [draft for name in number_lists for draft in flat(self._sketch.events[name])]
        if events:
            one = self._rng.choice(events)
            chances = [(event, _near(evaluator.value(event.chance))) for event in events]
            dials.append((_near(evaluator.value(one.chance)), partial(_set_chance, one)))
            dials += [(Fraction(1), partial(_scale_chances, chances))] * (len(events) > 1)
        return dials


def _wanted_gap(culprit: Culprit, margin: Fraction, on_the_edge: bool) -> Fraction:
    """A value of left minus right, in proportion to their size, at which the comparison is as it should be."""
    op, should_hold = culprit.claim.op, not culprit.truth
    if op is Op.EQ:
        return Fraction(0) if should_hold else margin
    edge_will_do = should_hold == (op is Op.LE)
    if edge_will_do and on_the_edge:
        return Fraction(0)
    return -margin if should_hold else margin


def _near(value: Real) -> Fraction:
    return value if isinstance(value, Fraction) else irrationals.enclosure(value, 64).middle.limit_denominator(_FINEST)


def _scale(value: Real) -> Fraction:
    return abs(_near(value)) or Fraction(1)


def _set_chance(event: Draft, value: Real) -> None:
    if isinstance(value, Fraction) and event.placing is not Placing.NONE:
        value = min(max(value, Fraction(0)), Fraction(1))
    event.chance = irrationals.term_of(value)


def _scale_chances(chances: list[tuple[Draft, Fraction]], factor: Real) -> None:
    for event, chance in chances:
        _set_chance(event, factor * chance)


def _events_in(values: Sequence[object]) -> list[Term]:
    nested = (_events_in(value) if isinstance(value, tuple) else [value] for value in values)
    return [item for items in nested for item in items if isinstance(item, Term)]
