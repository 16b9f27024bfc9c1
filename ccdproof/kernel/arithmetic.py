"""The rules that end in Z3's `unsat` for a goal's encoding."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from fractions import Fraction

from ccdproof.core.terms import Term
from ccdproof.encoding.corners import at_corners
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.polynomials import Purifier, exponential_facts
from ccdproof.encoding.problem import Problem
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.kernel.seal import SEAL
from ccdproof.smt.session import Answer, Turn
from ccdproof.smt.smtlib import Status


def by_solver(
    form: Formulation, turn: Turn, tangents: Iterable[tuple[Term, Fraction]] = ()
) -> tuple[Proof | None, Answer]:
    """Each of `tangents` is the argument of an `exp` in the goal, and a point near which to bound it."""
    assertions = list(form.assertions)
    for argument, point in tangents:
        assertions += exponential_facts(form.purifier.exponentials[argument], argument, point)
    return _if_unsatisfiable(form.problem, assertions, turn)


def by_corners(form: Formulation, turn: Turn) -> Proof | None:
    corners = at_corners(form.hypotheses, form.claim)
    return _if_unsatisfiable(form.problem, Purifier().purify(corners), turn)[0] if corners else None


def _if_unsatisfiable(problem: Problem, assertions: Sequence[Term], turn: Turn) -> tuple[Proof | None, Answer]:
    answer = problem.encoder.session.ask(assertions, turn)
    return Proof(SEAL, problem.encoder, Goal(*problem.goal)) if answer.status is Status.UNSAT else None, answer
