"""Turns the probability of an event over independent lists into arithmetic on products.

An event is a Boolean function of letters: plain events, elements, folds and votes. Letters that may share an element
are never taken as independent. They become one multi-state variable, whose states' probabilities follow by
inclusion-exclusion from those of their intersections. What all of a fold's elements share is conditioned on first.
"""

from __future__ import annotations

import itertools
from collections.abc import Sequence
from enum import Enum, auto
from typing import Protocol

from ccdproof.core import build
from ccdproof.core.terms import ALWAYS, EVENT, NEVER, ONE, Op, Term, fresh_variable
from ccdproof.core.walk import contains, fold, postorder
from ccdproof.encoding.normal_form import indicator
from ccdproof.encoding.product import PivotChoice, Product, independence
from ccdproof.kernel.induction.folds import Outside, at, closed, fresh_position, length_of, mentions, rebuilt
from ccdproof.kernel.induction.footprints import are_apart, footprint, has_apart_elements, is_in_one_family
from ccdproof.kernel.induction.naturals import Known
from ccdproof.kernel.proof import Families

_MOST_OVERLAPPING = 6
_MOST_SHARED = 8
_GATES = (Op.NOT, Op.AND, Op.OR, Op.VOTE, Op.CONST)


class Law(Enum):
    """The laws of folds that the rules rest on."""

    FUSION = auto()  # all(x) and all(y) is all(x and y); Coq: `all_fused`
    CONDITIONING = auto()  # all(if s then x else y) is if s then all(x) else all(y); Coq: `P_conditioned`
    PRODUCT = auto()  # P(all(x)) is prod(P(x)), where no two x share anything; Coq: `P_all_apart`
    SUM_IS_LINEAR = auto()
    PRODUCT_SPLITS = auto()


class Observer(Protocol):
    """Hears what the rules do. It cannot make them do more."""

    def law_used(self, law: Law) -> None: ...

    def left_alone(self, event: Term, why: Outside) -> None: ...


def _gates(term: Term) -> Sequence[Term]:
    return term.args if term.op in _GATES else ()


def letters(event: Term) -> list[Term]:
    return [term for term in postorder((event,), children=_gates) if term.op not in _GATES]


def _replaced(event: Term, replacements: dict[Term, Term]) -> Term:
    return fold(event, rebuilt, replacements, _gates)


class Factoring:
    """For terms that stand where `known` holds."""

    def __init__(self, families: Families, known: Known, observer: Observer, choose_pivot: PivotChoice) -> None:
        self._families = families
        self._known = known
        self._observer = observer
        self._choose_pivot = choose_pivot
        self._weights: dict[Term, Term] = {}
        self._states: dict[Term, tuple[Term, ...]] = {}
        self._as_states: dict[tuple[Term, ...], dict[Term, Term]] = {}
        self._memo: dict[Term, Term] = {}
        self._product = Product(self._weights.__getitem__, lambda state: self._states.get(state, ()), choose_pivot)

    def _inside(self, position: Term, length: Term) -> Factoring:
        return Factoring(self._families, self._known.inside(position, length), self._observer, self._choose_pivot)

    def term(self, root: Term) -> Term:
        """A number or a claim of the same value, with each probability in it factored if it can be."""
        return fold(root, self._factored, self._memo, _arithmetic)

    def _factored(self, term: Term, args: list[Term]) -> Term:
        if term.op is Op.P:
            return self.probability(term.args[0])
        if term.op is Op.INDEPENDENT and not term.ground and not any(arg.type.depth for arg in term.args):
            return independence(term.args, self.probability)
        if term.op is not Op.FOLD:
            return rebuilt(term, args)
        position, length = fresh_position(), length_of(term)
        return closed(term.value, length, position, self._inside(position, length).term(at(term, position)))

    def probability(self, event: Term) -> Term:
        try:
            if sum(letter.op is not Op.WHEN for letter in letters(event)) > 1 or contains((event,), Op.FOLD):
                self._require_a_family(event)
            return self.of_separated(self.separated(event))
        except Outside as outside:
            self._observer.left_alone(event, outside)
            return build.probability(event)

    def _require_a_family(self, event: Term) -> None:
        if not is_in_one_family((event,), self._families):
            names = sorted({patch.given.value for patch in footprint(event)})
            raise Outside(f"{', '.join(names)} {'are' if len(names) > 1 else 'is'} not assumed independent")

    def separated(self, event: Term) -> Term:
        """The same event, in which no fold has a letter that is the same at every position."""

        def visit(term: Term, args: list[Term]) -> Term:
            if term.op is not Op.FOLD or term.value is not Op.AND:
                return rebuilt(term, args)
            position, length = fresh_position(), length_of(term)
            return self._all(length, position, self._inside(position, length).separated(at(term, position)))

        return fold(event, visit, {}, _gates)

    def _all(self, length: Term, position: Term, body: Term) -> Term:
        shared = [letter for letter in letters(body) if not mentions(letter, position)]
        if body is ALWAYS or (body is NEVER and self._known.is_at_most(ONE, length)):
            return body
        if not shared:
            return closed(Op.AND, length, position, body)
        if len(shared) > _MOST_SHARED:
            raise Outside("the elements of a comprehension share too many events")
        self._observer.law_used(Law.CONDITIONING)
        then, otherwise = (self._all(length, position, _replaced(body, {shared[0]: way})) for way in (ALWAYS, NEVER))
        return build.by_cases(shared[0], then, otherwise)

    def of_separated(self, event: Term) -> Term:
        replacements: dict[Term, Term] = {}
        for block in self._blocks(letters(event)):
            if block not in self._as_states:
                self._as_states[block] = self._variable_for(block)
            replacements |= self._as_states[block]
        return self._product.probability(_replaced(event, replacements))

    def _blocks(self, all_letters: list[Term]) -> list[tuple[Term, ...]]:
        """Groups of letters, no two of which share anything."""
        patches = {letter: footprint(letter) for letter in all_letters}
        blocks: list[tuple[Term, ...]] = []
        for letter, own in patches.items():
            touched = [b for b in blocks if not all(are_apart(own, patches[other], self._known) for other in b)]
            blocks = [block for block in blocks if block not in touched] + [(*itertools.chain(*touched), letter)]
        return blocks

    def _variable_for(self, block: tuple[Term, ...]) -> dict[Term, Term]:
        """Each letter as a set of states. A state says which of the letters occur."""
        if len(block) > _MOST_OVERLAPPING:
            raise Outside(f"one event uses {footprint(block[0])[0].given.value} in too many ways")
        subsets = [frozenset(itertools.compress(block, pick)) for pick in itertools.product((0, 1), repeat=len(block))]
        together = {subset: self._all_together([x for x in block if x in subset]) for subset in subsets}
        states = {subset: fresh_variable("state", EVENT) for subset in subsets}
        for subset, state in states.items():
            larger = [other for other in subsets if subset <= other]
            signed = [build.neg(together[other]) if len(other - subset) % 2 else together[other] for other in larger]
            self._weights[state] = build.add(*signed)
            if len(block) > 1:
                self._states[state] = tuple(states.values())
        return {x: build.any_of((state for subset, state in states.items() if x in subset), EVENT) for x in block}

    def _all_together(self, chosen: list[Term]) -> Term:
        if not chosen:
            return ONE
        if len(chosen) == 1 and chosen[0].op is Op.WHEN:
            return indicator(chosen[0].args[0])
        are_alike = all(x.op is Op.FOLD and x.value is Op.AND and length_of(x) is length_of(chosen[0]) for x in chosen)
        if are_alike:
            position, length = fresh_position(), length_of(chosen[0])
            body = build.all_of((at(letter, position) for letter in chosen), EVENT)
            if has_apart_elements(closed(Op.AND, length, position, body), self._known):
                if len(chosen) > 1:
                    self._observer.law_used(Law.FUSION)
                self._observer.law_used(Law.PRODUCT)
                return closed(Op.MUL, length, position, self._inside(position, length).of_separated(body))
        return build.probability(build.all_of(chosen, EVENT))


def _arithmetic(term: Term) -> Sequence[Term]:
    """The children of a walk that stays among numbers and claims, outside folds."""
    return () if term.op in (Op.P, Op.EMPTY, Op.INDEPENDENT) or term.op > Op.PARAM else term.args
