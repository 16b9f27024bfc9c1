"""Spells out, in plain operators, the terms that only a written model has."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ccdproof.core.picking import in_a_statement
from ccdproof.core.terms import EVENT, Op, Term
from ccdproof.core.walk import fold, with_args


class Speller:
    """`law` gives what stands for a law with these arguments.

    What an index passes over restricts a theorem, like any other divisor. It does not change a value, and
    a parameter is only a value.
    """

    def __init__(self, law: Callable[[Term, Sequence[Term]], Term], *, for_theorems: bool) -> None:
        self._law = law
        self._for_theorems = for_theorems
        self._memo: dict[Term, Term] = {}
        self._of_parameters = Speller(law, for_theorems=False) if for_theorems else None

    def __call__(self, term: Term) -> Term:
        return fold(term, self._visit, self._memo, self._children)

    def _children(self, term: Term) -> Sequence[Term]:
        if is_plain(term) or (term.op is Op.PARAM and self._of_parameters):
            return ()
        return term.args[:1] if term.op is Op.BESIDE and not self._for_theorems else term.args

    def _visit(self, term: Term, args: list[Term]) -> Term:
        if term.op is Op.PARAM and self._of_parameters:
            return self._of_parameters(term)
        if term.op is Op.LAW:
            return self._law(term, args)
        if term.op is Op.BESIDE:
            return in_a_statement(*args) if self._for_theorems else args[0]
        return with_args(term, args) if args else term


def is_plain(term: Term) -> bool:
    """A constant, or an event that is made of gates alone."""
    return term.op is Op.CONST or (term.ground and term.type == EVENT)


def definition_of(term: Term) -> Term:
    """What stands behind the names of parameters, and beside what an index passed over."""
    while term.op in (Op.PARAM, Op.BESIDE):
        term = term.args[0]
    return term
