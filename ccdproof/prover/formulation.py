"""One way of putting a problem to Z3. Trusted."""

from __future__ import annotations

from functools import cached_property

from ccdproof.core import build
from ccdproof.core.terms import NUMBER, Op, Term
from ccdproof.core.walk import conjuncts, postorder, variables
from ccdproof.encoding.arithmetic import Purifier, solve_definitions
from ccdproof.encoding.denominators import clear_denominators
from ccdproof.encoding.problem import Problem


class Formulation:
    """With `cleared`, comparisons are multiplied through; otherwise each quotient gets a variable."""

    def __init__(self, problem: Problem, *, cleared: bool = True) -> None:
        self.problem = problem
        claims = [*problem.hypotheses, problem.claim]
        self.operators = {term.op for term in postorder(claims)}
        if cleared and self.operators & {Op.DIV, Op.POW}:
            claims = clear_denominators(claims, problem.hypotheses, problem.probabilities)
        self.hypotheses, self.claim, self.definitions = solve_definitions(conjuncts(claims[:-1]), claims[-1])
        self.purifier = Purifier()

    @cached_property
    def goal(self) -> list[Term]:
        """What a counterexample satisfies."""
        return [*self.hypotheses, build.negate(self.claim)]

    @cached_property
    def assertions(self) -> list[Term]:
        """The goal as polynomials."""
        return self.purifier.purify(self.goal)

    @cached_property
    def unknowns(self) -> list[Term]:
        return variables(self.goal, NUMBER)
