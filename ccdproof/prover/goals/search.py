"""Looks for counterexamples that are easy to read. It proves nothing, and the evaluator checks what it finds."""

from __future__ import annotations

import random
import time
from collections import Counter
from collections.abc import Iterator
from fractions import Fraction
from functools import cache
from typing import Generic

from ccdproof.core import build
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.terms import NUMBER, ZERO, Op, Role, Term, number
from ccdproof.core.walk import substitute, variables
from ccdproof.encoding.corners import constant_bounds
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.outcomes import Coordinates, Moments
from ccdproof.encoding.polynomials import Purifier
from ccdproof.prover.goals.decisions import Confirm, T
from ccdproof.prover.goals.spaces import space_of
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.interval import PRECISION, Interval
from ccdproof.smt.session import Turn
from ccdproof.smt.smtlib import Status

Values = dict[Term, Term]
_SIMPLE_CHANCES = "1/2 1/4 3/4 1/3 2/3 1/5 1/10 9/10 0 1 1/8 1/100 99/100"
_SIMPLE_NUMBERS = "1 2 1/2 3 0 -1 1/4 -2 10 1/10 -1/2 100 1/1000 -10"
_CHANCES = [Fraction(text) for text in _SIMPLE_CHANCES.split()]
_NUMBERS = [Fraction(text) for text in _SIMPLE_NUMBERS.split()]
_SHARES = (2, 2, 2, 2, 3, 3, 4, 4, 4, 4, 4, 6, 6, 8, 8, 8, 10, 12, 16, 20)
_QUICK = 0.2
_FINE = 2048  # bits
_MANY_UNKNOWNS = 40


def encloser_at(values: Values, precision: int = PRECISION) -> Encloser:
    """A variable that has no value is 0."""
    constants = Encloser()
    return Encloser(lambda name: constants.number(values.get(name, ZERO)), precision)


class Search(Generic[T]):
    def __init__(self, form: Formulation, confirm: Confirm[T]) -> None:
        self._form = form
        self._problem = form.problem
        self._session = form.problem.encoder.session
        self._unknowns = variables(form.goal, NUMBER)
        self._confirm = confirm
        self._rng = random.Random(0)
        self._round = 0
        self._bounds = constant_bounds(form.hypotheses)

    def attempt(self, values: Values) -> T | None:
        try:
            if self._is_a_tie(values):
                return None
            return self._confirm(space_of(self._problem, values, self._form.definitions))
        except (UndefinedError, LimitError):
            return None

    def _is_a_tie(self, values: Values) -> bool:
        """A tie refutes no `==` or `<=`, and algebra would take long to find that it is one."""
        claim = self._form.claim
        if claim.op not in (Op.EQ, Op.LE) or not self._unknowns or not self._form.purifier.points:
            return False
        return encloser_at(values, _FINE).truth(claim) is None

    def by_sampling(self, tries: int, seconds: float) -> T | None:
        """Try simple values, the simplest first, for at most this long on the processor."""
        if self._problem.sets and self._problem.sets.barrable:
            return None
        stop = time.process_time() + seconds
        for _ in range(tries if self._unknowns else 1):
            values = self._sample()
            if self._may_satisfy(values) and (found := self.attempt(values)) is not None:
                return found
            if time.process_time() > stop:
                break
        return None

    def by_fixing(self, tries: int, seconds: float) -> T | None:
        """Fix some quantities at simple values, which leaves Z3 a nearly linear problem."""
        stop = self._session.spent + seconds
        inner = variables(self._form.purifier.approximated, NUMBER)
        marginals = [j.probability(atom) for j in self._problem.joints.values() for atom in j.atoms]
        for index in range(tries):
            sample = self._sample()
            share = 1 if index % 3 == 0 else 0.6
            loose = [
                name for name in self._unknowns if name.role is not Role.AUXILIARY and self._rng.random() < share * 0.9
            ]
            fixed = {name: sample[name] for name in (inner or loose) if name in sample}
            pins = [build.eq(p, number(self._pick(_CHANCES))) for p in marginals if self._rng.random() < share]
            values = self._solve([substitute(pin, self._form.definitions) for pin in pins], fixed)
            if values is not None and (found := self.attempt(values)) is not None:
                return found
            if self._session.spent > stop:
                break
        return None

    def from_model(self, values: Values, seconds: float) -> T | None:
        """Move a solver's model, one quantity at a time, to values that are easier to read."""
        stop = self._session.spent + seconds
        original, pins = values, list[Term]()
        for handle, candidates in self._handles():
            handle = substitute(handle, self._form.definitions)
            current = self._value(handle, values)
            for candidate in _with_roundings(candidates, current):
                pin = build.eq(handle, number(candidate))
                if current == Interval.point(candidate):
                    pins.append(pin)
                    break
                if self._session.spent < stop and (better := self._solve([*pins, pin], {})) is not None:
                    values = better
                    pins.append(pin)
                    break
        found = self.attempt(values)
        return self.attempt(original) if found is None and values is not original else found

    def _handles(self) -> Iterator[tuple[Term, list[Fraction]]]:
        for name in self._unknowns:
            if name.role is not Role.AUXILIARY:
                yield name, self._candidates(name)[:10]
        for joint in self._problem.joints.values():
            for outcome in sorted(joint.weights, key=int.bit_count, reverse=True):
                yield joint.weights[outcome], [Fraction(0), *_CHANCES[:4], Fraction(1, 8), Fraction(1)]

    def _solve(self, pins: list[Term], fixed: Values) -> Values | None:
        purifier = Purifier()
        assertions = purifier.purify([substitute(build.all_of([*self._form.goal, *pins]), fixed)])
        answer = self._session.ask(assertions, Turn(seconds=_QUICK, wants_model=True))
        return {**answer.values, **fixed} if answer.status is Status.SAT else None

    def _candidates(self, name: Term) -> list[Fraction]:
        return _simple_values(*self._bounds.get(name, (None, None)))

    def _pick(self, candidates: list[Fraction]) -> Fraction:
        return self._rng.choice(candidates[: self._round + 1])

    def _sample(self) -> Values:
        unknowns = self._unknowns
        # Among many, all values at 1/2 would hide a mistaken complement and cost a slow evaluation.
        self._round = max(self._round, 2 * (len(unknowns) > _MANY_UNKNOWNS))
        values = {name: number(self._pick(self._candidates(name))) for name in unknowns}
        for joint in self._problem.joints.values():
            values |= _sampled(joint, self._rng, _SHARES[min(self._round // 2, len(_SHARES) - 1)])
        self._round += 1
        return values

    def _value(self, term: Term, values: Values) -> Interval | None:
        try:
            return encloser_at(values).number(term)
        except (UndefinedError, LimitError):
            return None

    def _may_satisfy(self, values: Values) -> bool:
        """A quick look, to spare the evaluator; among many unknowns it would not be quick."""
        if len(self._unknowns) > _MANY_UNKNOWNS:
            return True
        encloser = encloser_at(values)
        try:
            return all(encloser.truth(claim) is not False for claim in reversed(self._form.goal))
        except (UndefinedError, LimitError):
            return False


def _sampled(joint: Coordinates, rng: random.Random, shares: int) -> Values:
    """A distribution whose weights are multiples of 1/shares."""
    outcomes = list(joint.weights)
    counts = Counter(rng.choices(outcomes, k=shares) if outcomes else ())
    return coordinates_of(joint, {outcome: Fraction(count, shares) for outcome, count in counts.items()})


def coordinates_of(joint: Coordinates, weights: dict[int, Fraction]) -> Values:
    """The values of the variables that give the outcomes these weights."""
    if not isinstance(joint, Moments):
        return {name: number(weights.get(outcome, 0)) for outcome, name in joint.weights.items()}
    return {
        name: number(sum((w for outcome, w in weights.items() if outcome & subset == subset), Fraction(0)))
        for subset, name in joint.names.items()
    }


@cache
def _simple_values(low: Fraction | None, high: Fraction | None) -> list[Fraction]:
    """The simplest first; in a range of an engineer's, its ends."""
    if low == 0 and high == 1:
        return _CHANCES
    if low is not None and high is not None:
        inside = [value for value in _CHANCES if low <= value <= high]
        return list(dict.fromkeys([high, low, *inside, *(low + (high - low) * value for value in _CHANCES)]))
    inside = [value for value in _NUMBERS if (low is None or value >= low) and (high is None or value <= high)]
    end, inwards = (high, -1) if low is None else (low, 1)
    return inside if end is None else [*inside, end, *(end + inwards * value for value in _CHANCES[:3])]


def _with_roundings(candidates: list[Fraction], current: Interval | None) -> list[Fraction]:
    near = [current.middle.limit_denominator(limit) for limit in (10, 100, 10**4, 10**8)] if current else []
    return list(dict.fromkeys([*candidates, *near]))
