"""Turns the probability of an event over independent lists into arithmetic on products. Trusted.

Two things must never be factored, and neither is. An event that all of a fold's elements share is
conditioned on first. Folds over the same list are not independent of each other, so they become one
multi-state variable, whose states' probabilities follow by inclusion-exclusion.
"""

from __future__ import annotations

import itertools

from ccdproof.core import build
from ccdproof.core.terms import ALWAYS, EVENT, NEVER, ONE, ZERO, Op, Term, variable
from ccdproof.core.walk import fold, postorder
from ccdproof.encoding.product import Product
from ccdproof.prover.induction.folds import Outside, above_folds, element_of, folded, origin
from ccdproof.prover.induction.lemmas import Lemmas, by_cases

_MOST_FOLDS_OF_ONE_LIST = 6
_MOST_SHARED = 8


def _letters(event: Term) -> list[Term]:
    """The plain events and outermost folds that the event is a Boolean function of."""
    return [term for term in postorder((event,), children=above_folds) if term.op in (Op.VAR, Op.FOLD)]


def _replaced(event: Term, replacements: dict[Term, Term]) -> Term:
    return fold(event, lambda term, args: build.simplify(term, args) if args else term, replacements, above_folds)


class Factoring:
    """`families` holds the names of givens and components that are assumed mutually independent."""

    def __init__(self, families: list[set[str]], lemmas: Lemmas) -> None:
        self._families = families
        self._lemmas = lemmas
        self._weights: dict[Term, Term] = {}
        self._states: dict[Term, tuple[Term, ...]] = {}
        self._as_states: dict[tuple[Term, ...], dict[Term, Term]] = {}
        self._separated: dict[Term, Term] = {}
        self._product = Product(
            lambda atom: self._weights.get(atom) or build.probability(atom), lambda atom: self._states.get(atom, ())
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
        self._lemmas.duality()
        return build.negate(self._all(args[0], build.negate(args[1])))

    def _all(self, source: Term, body: Term) -> Term:
        own = element_of(source)
        shared = [letter for letter in _letters(body) if (letter.args[0] if letter.args else letter) is not own]
        if not shared:
            return body if body.op is Op.CONST else folded(Op.AND, source, body)  # a list is never empty
        if len(shared) > _MOST_SHARED:
            raise Outside("the elements of a comprehension share too many events")
        self._lemmas.conditioning()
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
        patterns = list(itertools.product((False, True), repeat=len(letters)))
        together = {pattern: self._all_together(list(itertools.compress(letters, pattern))) for pattern in patterns}
        states = tuple(variable(f"#state{len(self._weights) + index}", EVENT) for index in range(len(patterns)))
        for state, pattern in zip(states, patterns, strict=True):
            larger = [other for other in patterns if all(b or not a for a, b in zip(pattern, other, strict=True))]
            signed = [build.neg(together[o]) if (sum(o) - sum(pattern)) % 2 else together[o] for o in larger]
            self._weights[state] = build.add(*signed)
            if len(letters) > 1:
                self._states[state] = states
        return {
            letter: build.any_of((s for s, pattern in zip(states, patterns, strict=True) if pattern[index]), EVENT)
            for index, letter in enumerate(letters)
        }

    def _all_together(self, letters: list[Term]) -> Term:
        if not letters:
            return ONE
        if len(letters) > 1:
            self._lemmas.fusion()
        body = build.all_of((letter.args[1] for letter in letters), EVENT)
        chance = self._of_separated(body)
        self._lemmas.product(body, chance)
        return chance if chance in (ZERO, ONE) else folded(Op.MUL, letters[0].args[0], chance)
