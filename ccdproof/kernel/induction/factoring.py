"""Turns the probability of an event over independent lists into arithmetic on products.

Two things must never be factored, and neither is. An event that all of a fold's elements share is
conditioned on first. Folds over the same list are not independent of each other, so they become one
multi-state variable, whose states' probabilities follow by inclusion-exclusion.
"""

from __future__ import annotations

import itertools
from enum import Enum, auto
from typing import Protocol

from ccdproof.core import build
from ccdproof.core.terms import ALWAYS, EVENT, NEVER, ONE, ZERO, Op, Term, fresh_variable
from ccdproof.core.walk import fold, postorder
from ccdproof.encoding.product import PivotChoice, Product
from ccdproof.kernel.induction.folds import Outside, above_folds, element_of, folded, origin
from ccdproof.kernel.proof import Families

_MOST_FOLDS_OF_ONE_LIST = 6
_MOST_SHARED = 8


class Law(Enum):
    """The laws of folds that the rules rest on."""

    DUALITY = auto()  # any(x) is not all(not x)
    FUSION = auto()  # all(x) and all(y) is all(x and y)
    CONDITIONING = auto()  # all(if s then x else y) is if s then all(x) else all(y)
    PRODUCT = auto()  # P(all(x)) is prod(P(x)), where each x depends on its own element alone
    SUM_IS_LINEAR = auto()
    PRODUCT_SPLITS = auto()


class Observer(Protocol):
    """Hears what the rules do. It can stop them, by raising `Outside`, but cannot make them do more."""

    def law_used(self, law: Law, *instance: Term) -> None: ...

    def left_alone(self, event: Term, why: Outside) -> None: ...


def by_cases(condition: Term, then: Term, otherwise: Term) -> Term:
    ways = (build.all_of((condition, then), EVENT), build.all_of((build.negate(condition), otherwise), EVENT))
    return then if then is otherwise else build.any_of(ways, EVENT)


def _letters(event: Term) -> list[Term]:
    """The plain events and outermost folds that the event is a Boolean function of."""
    return [term for term in postorder((event,), children=above_folds) if term.op in (Op.VAR, Op.FOLD)]


def _replaced(event: Term, replacements: dict[Term, Term]) -> Term:
    return fold(event, lambda term, args: build.simplify(term, args) if args else term, replacements, above_folds)


class Factoring:
    def __init__(self, families: Families, observer: Observer, choose_pivot: PivotChoice) -> None:
        self._families = families
        self._observer = observer
        self._weights: dict[Term, Term] = {}
        self._states: dict[Term, tuple[Term, ...]] = {}
        self._as_states: dict[tuple[Term, ...], dict[Term, Term]] = {}
        self._separated: dict[Term, Term] = {}
        self._product = Product(
            lambda atom: self._weights.get(atom) or build.probability(atom),
            lambda atom: self._states.get(atom, ()),
            choose_pivot,
        )

    def probability(self, event: Term) -> Term:
        """Raises `Outside` unless all the event's parts are assumed independent."""
        names = {origin(term) for term in postorder((event,)) if term.op is Op.VAR}
        if names and event.op is not Op.VAR and not any(names <= family for family in self._families):
            raise Outside(f"{', '.join(sorted(names))} {'are' if len(names) > 1 else 'is'} not assumed independent")
        return self._of_separated(fold(event, self._separate, self._separated))

    def _separate(self, term: Term, args: list[Term]) -> Term:
        """Leave only `all` folds, each of a body that depends on its own element alone."""
        if term.op is not Op.FOLD:
            return build.simplify(term, args)
        if term.value is Op.ATLEAST:
            raise Outside("a voting gate ranges over a list")
        if term.value is Op.AND:
            return self._all(*args)
        self._observer.law_used(Law.DUALITY)
        return build.negate(self._all(args[0], build.negate(args[1])))

    def _all(self, source: Term, body: Term) -> Term:
        own = element_of(source)
        shared = [letter for letter in _letters(body) if (letter.args[0] if letter.args else letter) is not own]
        if not shared:
            return body if body.op is Op.CONST else folded(Op.AND, source, body)  # a list is never empty
        if len(shared) > _MOST_SHARED:
            raise Outside("the elements of a comprehension share too many events")
        self._observer.law_used(Law.CONDITIONING)
        then, otherwise = (self._all(source, _replaced(body, {shared[0]: way})) for way in (ALWAYS, NEVER))
        return by_cases(shared[0], then, otherwise)

    def _of_separated(self, event: Term) -> Term:
        by_source: dict[Term, list[Term]] = {}
        for letter in _letters(event):
            if letter.op is Op.FOLD:
                by_source.setdefault(letter.args[0], []).append(letter)
        replacements: dict[Term, Term] = {}
        for letters in map(tuple, by_source.values()):
            if letters not in self._as_states:
                self._as_states[letters] = self._variable_for(letters)
            replacements |= self._as_states[letters]
        return self._product.probability(_replaced(event, replacements))

    def _variable_for(self, letters: tuple[Term, ...]) -> dict[Term, Term]:
        """Each fold as a set of states. A state says which of the folds occur."""
        if len(letters) > _MOST_FOLDS_OF_ONE_LIST:
            raise Outside(f"one event folds {origin(letters[0].args[0])} in too many ways")
        subsets = [
            frozenset(itertools.compress(letters, pick)) for pick in itertools.product((0, 1), repeat=len(letters))
        ]
        together = {subset: self._all_together([x for x in letters if x in subset]) for subset in subsets}
        states = {subset: fresh_variable("state", EVENT) for subset in subsets}
        for subset, state in states.items():
            larger = [other for other in subsets if subset <= other]
            signed = [build.neg(together[other]) if len(other - subset) % 2 else together[other] for other in larger]
            self._weights[state] = build.add(*signed)
            if len(letters) > 1:
                self._states[state] = tuple(states.values())
        return {x: build.any_of((state for subset, state in states.items() if x in subset), EVENT) for x in letters}

    def _all_together(self, letters: list[Term]) -> Term:
        if not letters:
            return ONE
        if len(letters) > 1:
            self._observer.law_used(Law.FUSION)
        body = build.all_of((letter.args[1] for letter in letters), EVENT)
        chance = self._of_separated(body)
        self._observer.law_used(Law.PRODUCT, body, chance)
        return chance if chance in (ZERO, ONE) else folded(Op.MUL, letters[0].args[0], chance)
