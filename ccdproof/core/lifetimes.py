"""The exponential law, as it is recognised in a term."""

from __future__ import annotations

from ccdproof.core.terms import ONE, Op, Term


def exponential_of(term: Term) -> tuple[Term, Term] | None:
    """The rate and the time, if the term is 1 - exp(-rate * time)."""
    for op in (Op.ADD, Op.NEG, Op.FUNCTION, Op.NEG):
        fits = term.op is op and (op is not Op.ADD or term.args[:-1] == (ONE,))
        if not fits or (op is Op.FUNCTION and term.value != "exp"):
            return None
        term = term.args[-1]
    is_product = term.op is Op.MUL and len(term.args) == 2 and not any(arg.type.depth for arg in term.args)
    return (term.args[0], term.args[1]) if is_product else None
