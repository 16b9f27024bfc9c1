"""One way of putting a problem to Z3."""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from typing import Final

from ccdproof.core import build
from ccdproof.core.terms import NUMBER, Op, Term
from ccdproof.core.walk import conjuncts, contains, fold, variables, with_args
from ccdproof.encoding.denominators import clear_denominators
from ccdproof.encoding.polynomials import Purifier
from ccdproof.encoding.problem import Problem


class Formulation:
    """With `cleared`, comparisons are multiplied through; otherwise each quotient gets a variable."""

    def __init__(self, problem: Problem, *, cleared: bool = True) -> None:
        claims = [*problem.hypotheses, problem.claim]
        if cleared and contains(claims, Op.DIV, Op.POW):
            claims = clear_denominators(claims, problem.hypotheses, problem.probabilities)
        hypotheses, claim, definitions = _solve_definitions(conjuncts(claims[:-1]), claims[-1])
        self.problem: Final = problem
        self.hypotheses: Final = tuple(hypotheses)
        self.claim: Final = claim
        self.definitions: Final = definitions
        self.goal: Final = (*hypotheses, build.negate(claim))  # what a counterexample satisfies
        self.purifier: Final = Purifier()

    @cached_property
    def assertions(self) -> tuple[Term, ...]:
        """The goal as polynomials."""
        return tuple(self.purifier.purify(self.goal))


def _solve_definitions(hypotheses: list[Term], claim: Term) -> tuple[list[Term], Term, dict[Term, Term]]:
    """Use each hypothesis `variable == term` to remove its variable. Also returns what they stand for."""
    definitions: dict[Term, Term] = {}
    while True:
        found, kept = _definitions_among(hypotheses)
        if not found:
            return hypotheses, claim, definitions
        memo = dict(found)
        hypotheses, claim = [fold(term, with_args, memo) for term in kept], fold(claim, with_args, memo)
        definitions = {name: fold(value, with_args, memo) for name, value in definitions.items()} | found


def _definitions_among(hypotheses: Sequence[Term]) -> tuple[dict[Term, Term], list[Term]]:
    """Definitions of which none uses a variable that any of them defines, and the other hypotheses."""
    found: dict[Term, Term] = {}
    used: set[Term] = set()
    kept = []
    for hypothesis in hypotheses:
        sides = hypothesis.args if hypothesis.op is Op.EQ and hypothesis.args[0].type == NUMBER else ()
        for name, value in zip(sides, reversed(sides), strict=True):
            if name.op is Op.VAR and name not in used and name not in found:
                needs = variables((value,), NUMBER)
                if name not in needs and found.keys().isdisjoint(needs):
                    found[name] = value
                    used.update(needs)
                    break
        else:
            kept.append(hypothesis)
    return found, kept
