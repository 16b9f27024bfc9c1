"""Which ways one thing can move as another rises. For events and claims, to rise is to become true."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from enum import Flag

from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import postorder


class Polarity(Flag):
    NEITHER = 0
    RISES = 1
    FALLS = 2
    EITHER = 3

    @staticmethod
    def of(*, rises: bool, falls: bool) -> Polarity:
        return (RISES if rises else NEITHER) | (FALLS if falls else NEITHER)

    def flipped(self) -> Polarity:
        return FALLS if self is RISES else RISES if self is FALLS else self

    def through(self, inner: Polarity) -> Polarity:
        """The chain rule: how f moves with x, if it moves so with g, and g moves with x as `inner` says."""
        return (inner if RISES in self else NEITHER) | (inner.flipped() if FALLS in self else NEITHER)


NEITHER, RISES, FALLS, EITHER = Polarity.NEITHER, Polarity.RISES, Polarity.FALLS, Polarity.EITHER


def polarities(roots: Sequence[Term], children: Callable[[Term], Sequence[Term]] | None = None) -> dict[Term, Polarity]:
    """How the roots can move with each of their parts, as far as their form tells. Parts come first."""
    order = list(postorder(roots, children=children))
    found = dict.fromkeys(order, NEITHER) | dict.fromkeys(roots, RISES)
    for term in reversed(order):
        with_args = found[term].through(_with_its_arguments(term))
        for arg in children(term) if children else term.args:
            found[arg] |= with_args
    return found


def is_monotone(gate: Term) -> bool:
    """Whether a static gate, once it has failed, stays failed as more of its inputs fail."""
    return gate.op in (Op.AND, Op.OR) or (gate.op is Op.VOTE and gate.value[1] >= len(gate.args))


def _with_its_arguments(term: Term) -> Polarity:
    return RISES if is_monotone(term) else FALLS if term.op is Op.NOT else EITHER
