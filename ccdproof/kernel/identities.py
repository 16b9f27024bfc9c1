"""The rules for polynomial identities. A guide says which parts to try, and Z3 proves each pair equal."""

from __future__ import annotations

from collections.abc import Container, Mapping
from typing import Protocol

from ccdproof.core import build
from ccdproof.core.guards import nonzero
from ccdproof.core.terms import NUMBER, Op, Term, fresh_variable, number
from ccdproof.core.walk import above_events, conjuncts, fold, substitute, with_args
from ccdproof.encoding.denominators import clear_denominators
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.problem import Problem
from ccdproof.kernel.logic import is_plainly_true
from ccdproof.kernel.proof import Goal, Proof
from ccdproof.kernel.seal import SEAL
from ccdproof.smt.session import Turn
from ccdproof.smt.smtlib import Status

Exponents = Mapping[Term, Mapping[Term, int]]  # for some arguments of `exp`: whole multiples of terms that sum to it
_SECONDS_FOR_AN_IDENTITY = 10


class Guide(Protocol):
    def twin(self, term: Term) -> Term:
        """A term seen before that may be the same polynomial, or else the term itself."""

    def shared_parts(self, left: Term, right: Term) -> Container[Term] | None:
        """The parts that Z3 should take as variables; None if the two are not worth asking about."""


class Identities:
    def __init__(self, context: Encoder, guide: Guide) -> None:
        self._context = context
        self._guide = guide
        self._merged: dict[Term, Term] = {}
        self.compared = 0  # equations whose sides were two terms, which only Z3 can make one

    def by_identity(self, problem: Problem) -> Proof | None:
        return Proof(SEAL, problem.encoder, Goal(*problem.goal)) if self._is_identity(problem.claim) else None

    def by_identities(self, form: Formulation, exponents: Exponents) -> Proof | None:
        """Each part of the claim is an identity, once each exp(sum of n m) is written as the product of exp(m)**n."""
        bases = {term: fresh_variable("exp", NUMBER) for multiples in exponents.values() for term in multiples}
        products, sums = {}, []
        for argument, multiples in exponents.items():
            powers = (bases[term] if n == 1 else build.power(bases[term], n) for term, n in multiples.items())
            products[build.function("exp", argument)] = build.mul(*powers)
            sums.append(build.eq(argument, build.add(*(build.mul(number(n), term) for term, n in multiples.items()))))
        claims = [*sums, *(substitute(part, products) for part in conjuncts((form.claim,)))]
        if exponents:
            claims = clear_denominators(claims, [*form.hypotheses, *map(nonzero, bases.values())], ())
        holds = all(map(self._is_identity, claims))
        return Proof(SEAL, form.problem.encoder, Goal(*form.problem.goal)) if holds else None

    def _is_identity(self, claim: Term) -> bool:
        if is_plainly_true(claim):
            return True
        if claim.op is not Op.EQ or claim.args[0].type != NUMBER:
            return False
        self.compared += 1
        left, right = map(self._merge, claim.args)
        return left is right or self._are_equal(left, right)

    def _merge(self, term: Term) -> Term:
        """An equal term, in which parts that have been proved equal are the same term."""
        return fold(term, self._merge_node, self._merged, above_events)

    def _merge_node(self, term: Term, args: list[Term]) -> Term:
        node = with_args(term, args) if args else term
        if node.type == NUMBER and node not in self._merged:
            twin = self._guide.twin(node)
            self._merged[node] = twin if twin is not node and self._are_equal(twin, node) else node
        return self._merged.get(node, node)

    def _are_equal(self, left: Term, right: Term) -> bool:
        shared = self._guide.shared_parts(left, right)
        return shared is not None and self._is_valid(build.eq(left, right), shared)

    def _is_valid(self, equation: Term, opaque: Container[Term]) -> bool:
        session = self._context.session
        turn = Turn("a polynomial identity holds", _SECONDS_FOR_AN_IDENTITY)
        return session.ask([build.negate(equation)], turn, opaque).status is Status.UNSAT
