"""A good pivot for the product encoding. Any other would give the same value, in a larger term."""

from __future__ import annotations

from collections import Counter

from ccdproof.core.support import Supports
from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import postorder


def most_shared_module(event: Term, supports: Supports) -> Term:
    """Of the largest modules and the states inside the event, the one that most paths lead to."""
    order = list(postorder((event,)))
    paths: Counter[Term] = Counter({event: 1})
    for term in reversed(order):
        for arg in term.args:
            paths[arg] += paths[term]
    # A part is a module if every path to one of its events passes through it.
    below: dict[Term, int] = {}
    reaching: Counter[int] = Counter()
    for term in order:
        below[term] = 1 if term.op is Op.VAR else sum(below[arg] for arg in term.args)
        if term.op is Op.VAR:
            reaching[supports.mask(term)] += paths[term]

    def is_module(term: Term) -> bool:
        if term.op is Op.VAR:
            return True
        total = sum(count for bit, count in reaching.items() if bit & supports.mask(term))
        return term is not event and total == paths[term] * below[term] > 0

    modules = {term for term in order if is_module(term)}
    largest = postorder((event,), children=lambda term: () if term in modules else term.args)
    return max((term for term in largest if term in modules), key=paths.__getitem__)
