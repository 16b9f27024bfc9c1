"""What is true of folds, elements, votes and whole numbers in any case, for a solver that knows none of them."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Sequence

from ccdproof.core import build
from ccdproof.core.integers import is_whole
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.core.walk import is_comparison, postorder
from ccdproof.encoding.normal_form import is_indicator
from ccdproof.kernel.induction import folds
from ccdproof.kernel.induction.folds import VOTES, at, length_of, same, within
from ccdproof.kernel.induction.unfolding import all_within, with_last

_SMALL = 4


def indices_in(terms: Sequence[Term]) -> list[Term]:
    """Those at which the terms take an element of some list, outside any fold."""
    return list(dict.fromkeys(part.args[1] for part in folds.closed_parts(terms) if part.op is Op.ITEM))


def member(folded: Term, index: Term) -> Term:
    """What `all`, `min` or `max` says of its value at any one index (Coq: `all_member`, `extreme_member`)."""
    own = at(folded, index)
    if folded.type == NUMBER:
        fact = build.le(folded, own) if folded.value is Op.MIN else build.le(own, folded)
    elif folded.type == EVENT:
        fact = _subset(folded, own)
    else:
        fact = build.implies(folded, own)
    return build.implies(within(index, length_of(folded)), fact)


def _subset(a: Term, b: Term) -> Term:
    return build.empty(build.all_of((a, build.negate(b)), EVENT))


def about_lists(terms: Sequence[Term]) -> Iterator[Term]:
    unknowns, indices = folds.unknowns(terms), indices_in(terms)
    for term in unknowns:
        if term.op is Op.FOLD:
            yield from _about_a_fold(term, indices)
        elif term.op in VOTES:
            yield from _about_a_vote(term, unknowns)
        elif term.op is Op.BINOMIAL:
            yield from _about_a_binomial(term)
        elif term.op is Op.WHEN:
            yield build.choose(term.args[0], build.empty(build.negate(term)), build.empty(term))
    for a, b in itertools.permutations(unknowns, 2):
        if a.op is b.op is Op.ITEM and a.args[0] is b.args[0] and unknowns.index(a) < unknowns.index(b):
            yield build.implies(build.eq(a.args[1], b.args[1]), same(a, b))
        if a.op is b.op is Op.FOLD and (a.value, a.args[::2]) == (b.value, b.args[::2]):
            yield from _about_two_lengths(a, b)


def _about_a_fold(folded: Term, indices: Sequence[Term]) -> Iterator[Term]:
    length, body = folded.args[1:]
    yield build.implies(build.le(length, ZERO), same(folded, folds.neutral(folded)))
    if folded.value in (Op.AND, Op.MIN, Op.MAX):
        yield from (member(folded, index) for index in indices)
    if folded.value is Op.ADD and all(map(is_indicator, body.args if body.op is Op.MUL else (body,))):
        yield build.implies(build.le(ZERO, length), build.between(ZERO, folded, length))  # Coq: `count_le_length`


def _about_two_lengths(longer: Term, shorter: Term) -> Iterator[Term]:
    """Of two folds that differ in nothing else."""
    m, n = length_of(longer), length_of(shorter)
    yield build.implies(build.eq(m, n), same(longer, shorter))
    least = ONE if longer.value in (Op.MIN, Op.MAX) else ZERO
    is_one_more = build.all_of((build.eq(m, build.add(n, ONE)), build.le(least, n)))
    yield build.implies(is_one_more, same(longer, with_last(longer, [shorter], at(longer, n))))


def _about_a_vote(vote: Term, others: Sequence[Term]) -> Iterator[Term]:
    """From none to all of the events occur, and more are harder to get (Coq: `count_le_length`, `votes_ordered`)."""
    k, *items = vote.args
    yield build.implies(build.lt(build.add(*map(folds.total, items)), k), build.empty(vote))
    for other in others:
        if other.op is Op.ATLEAST and other is not vote and other.args[1:] == vote.args[1:]:
            yield build.implies(build.le(other.args[0], k), _subset(vote, other))
    if (none := all_within(items, build.negate)) in others:
        yield build.implies(build.lt(ZERO, k), _subset(vote, build.negate(none)))
    if vote.op is Op.ATLEAST:
        yield build.implies(build.le(k, ZERO), build.empty(build.negate(vote)))
    else:
        yield build.implies(build.lt(k, ZERO), build.empty(vote))


def _about_a_binomial(term: Term) -> Iterator[Term]:
    """Coq: `binomial_facts`."""
    n, k = term.args
    is_natural = build.le(ZERO, n)
    yield build.implies(build.any_of((build.lt(k, ZERO), within(n, k))), build.eq(term, ZERO))
    is_at_an_end = build.any_of((build.eq(k, ZERO), build.all_of((is_natural, build.eq(k, n)))))
    yield build.implies(is_at_an_end, build.eq(term, ONE))
    yield build.implies(build.between(ZERO, k, n), build.le(ONE, term))


def about_integers(terms: Sequence[Term]) -> Iterator[Term]:
    """A given list has an element, and no whole number lies between two neighbouring ones (Coq: `integer_gap`)."""
    parts = list(postorder(terms, children=folds.above_unknowns))
    pairs = [part.args for part in parts if is_comparison(part) and not part.ground and all(map(is_whole, part.args))]
    for part in parts:
        if part.op is Op.LEN:
            yield build.le(ONE, part)
        if folds.is_unknown(part) and part.type == NUMBER and is_whole(part):
            pairs += [(part, number(value)) for value in range(_SMALL)]
    for a, b in dict.fromkeys(pairs):
        yield build.any_of((build.le(build.add(a, ONE), b), build.eq(a, b), build.le(build.add(b, ONE), a)))
