"""A given event that is assumed equal to another event is that event, since no sampling would ever make it so."""

from __future__ import annotations

from dataclasses import replace

from ccdproof.core.terms import EVENT, Op, Term
from ccdproof.core.theorem import Theorem
from ccdproof.core.walk import conjuncts, postorder, substitute


def with_definitions_put_in(theorem: Theorem) -> tuple[Theorem, dict[str, Term]]:
    """An instance of the theorem, so that its counterexamples are the theorem's; and the givens that it fixes."""
    definitions: dict[str, Term] = {}
    while found := _definition(theorem):
        name, event = found
        meaning = {theorem.givens[name]: event}
        definitions = {other: substitute(term, meaning) for other, term in definitions.items()} | {name: event}
        theorem = replace(
            theorem,
            givens={other: given for other, given in theorem.givens.items() if other != name},
            assumptions=tuple(a._replace(term=substitute(a.term, meaning)) for a in theorem.assumptions),
            claim=substitute(theorem.claim, meaning),
        )
    return theorem, definitions


def _definition(theorem: Theorem) -> tuple[str, Term] | None:
    """Only of an event over lists: the bounded check covers the others, and lists their outcomes."""
    names = {given: name for name, given in theorem.givens.items() if given.type == EVENT}
    for claim in conjuncts(assumption.term for assumption in theorem.assumptions):
        difference = claim.args[0] if claim.op is Op.EMPTY else claim
        if difference.op is Op.VOTE and difference.value == (1, 1) and len(difference.args) == 2:
            for given, event in (difference.args, difference.args[::-1]):
                if given in names and any(name.type.depth for name in event.free) and given not in postorder((event,)):
                    return names[given], event
    return None
