"""The rules that settle a goal's encoding: Z3's `unsat`, or the signs of a polynomial's coefficients."""

from __future__ import annotations

import itertools
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.terms import NUMBER, Term, fresh_variable
from ccdproof.core.walk import conjuncts
from ccdproof.encoding import exponentials
from ccdproof.encoding.bernstein import holds_on_its_box
from ccdproof.encoding.corners import at_corners
from ccdproof.encoding.exponentials import Point
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.polynomials import Purifier
from ccdproof.encoding.problem import Problem
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.kernel.seal import SEAL, require
from ccdproof.smt.session import Answer, Turn
from ccdproof.smt.smtlib import Status


class Advice(NamedTuple):
    """Which more facts to tell Z3 of the goal's `exp`, `log` and powers, each named by its place among them."""

    extra: Sequence[Term] = ()  # polynomials whose exp is to be a point too, after those of the goal
    tangents: Sequence[tuple[int, Fraction]] = ()  # near which value of its x to bound one
    relations: Sequence[Mapping[int, int]] = ()  # whole multiples
    equations: Sequence[Mapping[int, int]] = ()  # likewise, but only for whether they sum to 0
    orders: Sequence[int] = ()  # of Taylor bounds
    mirrored: bool = False
    convexity: bool = False


def by_solver(form: Formulation, turn: Turn, advice: Advice | None = None) -> tuple[Proof | None, Answer]:
    assertions = [*form.assertions, *(_facts(form.purifier.points, advice) if advice else ())]
    return _if_unsatisfiable(form.problem, assertions, turn)


def _facts(points: Sequence[Point], advice: Advice) -> Iterator[Term]:
    require(all(order >= 0 for order in advice.orders), "a Taylor polynomial has no negative order")
    points = [*points, *(Point(x, fresh_variable("exp", NUMBER)) for x in advice.extra)]
    for index, near in advice.tangents:
        x, y, valid, _ = points[index]
        yield build.implies(valid, build.all_of(exponentials.tangent_facts(y, x, near)))
    for with_order, combinations in ((True, advice.relations), (False, advice.equations)):
        for multiples in combinations:
            if len({points[index] for index in multiples}) == len(multiples):
                yield exponentials.relation({points[i]: n for i, n in multiples.items()}, with_order=with_order)
    for point, order in itertools.product(points, advice.orders):
        yield exponentials.taylor_bound(point, order, mirrored=advice.mirrored)
    yield from itertools.starmap(exponentials.convexity, itertools.permutations(points, 2) if advice.convexity else ())


def by_bernstein(form: Formulation, raised_by: int) -> Proof | None:
    holds = all(holds_on_its_box(form.hypotheses, part, raised_by) for part in conjuncts((form.claim,)))
    return Proof(SEAL, form.problem.encoder, Goal(*form.problem.goal)) if holds else None


def by_corners(form: Formulation, turn: Turn) -> Proof | None:
    corners = at_corners(form.hypotheses, form.claim)
    return _if_unsatisfiable(form.problem, Purifier().purify(corners), turn)[0] if corners else None


def _if_unsatisfiable(problem: Problem, assertions: Sequence[Term], turn: Turn) -> tuple[Proof | None, Answer]:
    answer = problem.encoder.session.ask(assertions, turn)
    return Proof(SEAL, problem.encoder, Goal(*problem.goal)) if answer.status is Status.UNSAT else None, answer
