"""Brings terms over folds to one form, and takes the last element off each fold whose length shows one."""

from __future__ import annotations

import math
from collections.abc import Callable, Container, Sequence
from fractions import Fraction
from functools import lru_cache

from ccdproof.core import build
from ccdproof.core.integers import is_whole
from ccdproof.core.terms import ALWAYS, CLAIM, EVENT, NEVER, NUMBER, ONE, TRUE, ZERO, Op, Term, make, number, truth
from ccdproof.core.walk import conjuncts, fold, is_comparison
from ccdproof.encoding.normal_form import Polynomial, normal
from ccdproof.kernel.induction import folds
from ccdproof.kernel.induction.folds import LIST_FOLDS, at, length_of
from ccdproof.kernel.induction.footprints import are_independent
from ccdproof.kernel.induction.naturals import Known, gaps
from ccdproof.kernel.proof import Families, Goal

_MOST_TAKEN_OFF = 12
_MOST_REMEMBERED = 64


@lru_cache(_MOST_REMEMBERED)
def tidied(goal: Goal) -> Goal:
    """An equivalent goal. Its comparisons of whole numbers are kept, and simplify all the rest."""
    goal = _tidied(goal, frozenset())
    lengths = {length_of(part) for part in folds.closed_parts(goal.terms) if part.op is Op.FOLD}
    return _tidied(goal, frozenset(length for length in lengths if normal(build.add(length, ONE)) in lengths))


def _tidied(goal: Goal, lengths: frozenset[Term]) -> Goal:
    claims = {claim: bool(gaps(claim)) for claim in conjuncts(goal.hypotheses)}
    facts = conjuncts(_tidier((), goal.families, lengths)(claim) for claim, is_fact in claims.items() if is_fact)
    tidy = _tidier(tuple(facts), goal.families, lengths)
    others = conjuncts(tidy(claim) for claim, is_fact in claims.items() if not is_fact)
    return goal.with_terms(dict.fromkeys([*facts, *others]), tidy(goal.claim))


@lru_cache(_MOST_REMEMBERED)
def _tidier(facts: tuple[Term, ...], families: Families, lengths: frozenset[Term]) -> Tidier:
    return Tidier(Known.of(facts), families, lengths)


def replaced(goal: Goal, old: Term, new: Term) -> Goal:
    """Neither may mention a fold's variable."""
    memo = {old: new}
    *hypotheses, claim = (fold(term, folds.rebuilt, memo) for term in goal.terms)
    return goal.with_terms(hypotheses, claim)


class Tidier:
    """Gives a term of the same value, wherever `known` holds. Any fold is cut down to one of `lengths` if it can be."""

    def __init__(self, known: Known, families: Families, lengths: Container[Term] = ()) -> None:
        self._known = known
        self._families = families
        self._lengths = lengths
        self._memo: dict[Term, Term] = {}

    def __call__(self, term: Term) -> Term:
        return fold(
            term, self._visit, self._memo, lambda part: () if _is_tidy(part) or part.op is Op.FOLD else part.args
        )

    def _visit(self, term: Term, args: list[Term]) -> Term:
        return term if _is_tidy(term) else self._fold(term) if term.op is Op.FOLD else self._operator(term, args)

    def _operator(self, term: Term, args: list[Term]) -> Term:
        match term.op:
            case Op.ITEM:
                return make(Op.ITEM, term.type, (args[0], normal(args[1])))
            case Op.WHEN:
                return folds.when(args[0])
            case Op.ATLEAST | Op.EXACTLY:
                return self._vote(term.op, normal(args[0]), build.flatten(args[1:]))
            case Op.INDEPENDENT:
                events = build.flatten(args)
                is_known = are_independent(events, self._families, self._known)
                return TRUE if is_known else make(Op.INDEPENDENT, CLAIM, tuple(events))
            case Op.EMPTY if args[0].op is Op.CONST:
                return truth(not args[0].value)
            case Op.BINOMIAL:
                return _binomial(*map(normal, args))
            case Op.MIN | Op.MAX if all(map(is_whole, args)):
                for arg in args:
                    if all(self._known.is_at_most(*((arg, b) if term.op is Op.MIN else (b, arg))) for b in args):
                        return arg
        result = folds.rebuilt(term, args)
        settled = self._known.truth(result) if is_comparison(result) else None
        return result if settled is None else truth(settled)

    def _fold(self, term: Term) -> Term:
        op, length = term.value, normal(self(length_of(term)))
        if self._known.is_at_most(length, ZERO):
            return folds.neutral(term)
        if length is ONE or self._shows_a_last_element(op, length):
            shorter = build.sub(length, ONE)
            rest = [] if length is ONE else [make(Op.FOLD, term.type, (term.args[0], shorter, term.args[2]), op)]
            return self(with_last(term, rest, at(term, shorter)))
        position = folds.fresh_position()
        body = Tidier(self._known.inside(position, length), self._families, self._lengths)(at(term, position))
        if op is Op.OR:  # Coq: `any_all`
            return build.negate(self._closed(Op.AND, length, position, build.negate(body)))
        return self._closed(op, length, position, body)

    def _shows_a_last_element(self, op: Op, length: Term) -> bool:
        """Taking one off is sound whenever there is one, but helps only if the rest is like some other fold."""
        polynomial = Polynomial.of(length)
        offset, has_positions = polynomial.offset, any(map(folds.is_position, polynomial.atoms))
        is_wanted = offset > 0 or has_positions or normal(build.sub(length, ONE)) in self._lengths
        least = number(2) if op in (Op.MIN, Op.MAX) else ONE
        return is_wanted and offset <= _MOST_TAKEN_OFF and self._known.is_at_most(least, length)

    def _closed(self, op: Op, length: Term, position: Term, body: Term) -> Term:
        if folds.mentions(body, position) or op in LIST_FOLDS:
            return folds.closed(op, length, position, body)
        if op is Op.ADD:
            return build.mul(self(make(Op.MAX, NUMBER, (length, ZERO))), body)
        is_neutral = op not in (Op.MIN, Op.MAX) and body is build.apply(op, body.type, ())
        if is_neutral or (op is not Op.MUL and self._known.is_at_most(ONE, length)):
            return body
        return folds.closed(op, length, position, body)

    def _vote(self, op: Op, k: Term, items: Sequence[Term]) -> Term:
        """Single events are taken out by cases (Coq: `atleast_real_cons`, `exactly_real_cons`)."""
        singles = [item for item in items if not item.type.depth]
        if len(singles) == len(items) and k.op is Op.CONST:
            return build.constant_vote(op, k.value, items)
        if not items:
            return folds.when(self((build.le if op is Op.ATLEAST else build.eq)(k, ZERO)))
        if 0 < len(singles) <= _MOST_TAKEN_OFF:
            others = list(items)
            others.remove(singles[0])
            with_it, without = (self(make(op, EVENT, (count, *others))) for count in (build.sub(k, ONE), k))
            return build.by_cases(singles[0], with_it, without)
        if k.op is Op.CONST and (k.value < 0 or (k is ZERO and op is Op.ATLEAST)):
            return ALWAYS if op is Op.ATLEAST else NEVER
        if k is (ONE if op is Op.ATLEAST else ZERO):  # Coq: `atleast_1`
            none = self(all_within(items, build.negate))
            return build.negate(none) if op is Op.ATLEAST else none
        if k is normal(self(build.add(*map(folds.total, items)))):  # Coq: `atleast_len`
            return self(all_within(items, lambda event: event))
        return make(op, EVENT, (k, *items))


def _is_tidy(term: Term) -> bool:
    return term.ground and term.op not in (Op.EQ, Op.LT, Op.LE)


def all_within(items: Sequence[Term], event_of: Callable[[Term], Term]) -> Term:
    def over(item: Term) -> Term:
        if not item.type.depth:
            return event_of(item)
        if item.op is Op.LIST:
            return all_within(item.args, event_of)
        return folds.folded(Op.AND, length_of(item), lambda position: over(at(item, position)))

    return build.all_of(map(over, items), EVENT)


def with_last(folded: Term, rest: Sequence[Term], last: Term) -> Term:
    """The fold's operator on the rest of it, if any, and one more value.

    A list stands here only in a vote or in `independent`, which flatten it, so its nesting is immaterial.
    """
    if folded.value in LIST_FOLDS:
        return build.list_of((*rest, last), folded.type._replace(depth=folded.type.depth + 1))
    return build.apply(folded.value, folded.type, (*rest, last))


def _binomial(n: Term, k: Term) -> Term:
    """For any integer n it is n (n - 1) ... (n - k + 1) / k!, which keeps Pascal's rule (Coq: `binomial_pascal`)."""
    if k.op is Op.CONST and k.value <= _MOST_TAKEN_OFF:
        if k.value < 0:
            return ZERO
        falling = (build.sub(n, number(step)) for step in range(int(k.value)))
        return normal(build.mul(number(Fraction(1, math.factorial(int(k.value)))), *falling))
    if 0 < Polynomial.of(n).offset <= 2:
        fewer = normal(build.sub(n, ONE))
        return build.add(_binomial(fewer, k), _binomial(fewer, normal(build.sub(k, ONE))))
    return make(Op.BINOMIAL, NUMBER, (n, k))
