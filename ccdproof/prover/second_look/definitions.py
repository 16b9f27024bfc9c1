"""A given event that is assumed equal to another event is that event, since no sampling would ever make it so."""

from __future__ import annotations

from ccdproof.core.terms import EVENT, Op, Term
from ccdproof.core.theorem import Theorem
from ccdproof.core.walk import conjuncts, postorder, substitute
from ccdproof.evaluator.counterexamples import Confirmer
from ccdproof.evaluator.instances import InstanceConfirmer


def with_definitions_put_in(confirmer: Confirmer) -> Confirmer:
    instance = confirmer
    meanings: dict[str, Term] = {}
    while found := _definition(instance.theorem):
        name, event = found
        meaning = {instance.theorem.givens[name]: event}
        meanings = {other: substitute(term, meaning) for other, term in meanings.items()} | {name: event}
        instance = InstanceConfirmer(confirmer, meanings)
    return instance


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
