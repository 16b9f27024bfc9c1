"""Proves a theorem for lists of every length. Trusted.

A goal is closed by treating each distinct fold as one variable, which can prove it but never refute
it. Where that is not enough, the goal is split into a base case and a step on one of its lists.
"""

from __future__ import annotations

import time
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.guards import guard
from ccdproof.core.model import Theorem
from ccdproof.core.terms import CHOICE, CLAIM, EVENT, ONE, ZERO, Op, Term, make, variable
from ccdproof.core.walk import conjuncts, fold, postorder, with_args
from ccdproof.encoding.product import independence
from ccdproof.prover.decide import Decider
from ccdproof.prover.induction.folds import Folder, Outside, Unfold, above_folds, origin, tail_of
from ccdproof.prover.induction.independence import Factoring
from ccdproof.prover.induction.lemmas import Lemmas, Steps
from ccdproof.prover.induction.linearity import distributed
from ccdproof.prover.shapes import choices
from ccdproof.smt.session import OutOfTime

_DEEPEST = 3
_BOUNDS: list[Callable[[Term], Term]] = [
    lambda x: build.le(ZERO, x),
    lambda x: build.lt(ZERO, x),
    lambda x: build.le(ONE, x),
    lambda x: build.between(ZERO, x, ONE),
    lambda x: build.all_of((build.le(ZERO, x), build.lt(x, ONE))),
    lambda x: build.eq(x, ZERO),
    lambda x: build.eq(x, ONE),
]


class _Goal(NamedTuple):
    hypotheses: list[Term]
    claim: Term


_Statement = Callable[[Mapping[Term, Unfold]], _Goal]


def _outermost_folds(terms: Sequence[Term]) -> list[Term]:
    return [term for term in postorder(terms, children=above_folds) if term.op is Op.FOLD]


class Induction:
    def __init__(self, theorem: Theorem, defined: Term, decider: Decider) -> None:
        self._givens = list(theorem.givens.values())
        self._decider = Decider(decider.encoder)
        self._lemmas = Lemmas(self._decider)
        self._families: list[set[str]] = []
        self._assumed = []
        self._defined = defined
        for claim in conjuncts(assumption.term for assumption in theorem.assumptions):
            if not any(name.type == CHOICE for name in claim.free) and (family := Folder({}, {}).family(claim)):
                self._families.append(family)
            else:
                self._assumed.append(claim)
        self._chances: dict[Term, tuple[Term, Steps]] = {}
        self._obstacles: dict[str, None] = {}
        self._steps: Steps = {}
        self.was_tried = False

    @property
    def obstacle(self) -> str:
        return next(iter(self._obstacles), "neither equal products nor an induction on one list closes the claim")

    @property
    def steps(self) -> list[str]:
        """Of the last proof, the lemmas first."""
        closing = "for all lengths: Z3 closes the claim, with each distinct fold as one variable"
        return [*sorted(self._steps, key=lambda step: not step.startswith("lemma")), closing]

    def proves(self, claim: Term, seconds: float) -> bool:
        self.was_tried = True
        session = self._decider.session
        deadline, session.deadline = session.deadline, min(session.deadline, time.monotonic() + seconds)
        try:
            steps = _all_of(self._for_choices(claim, chosen) for chosen in choices(self._givens))
            self._steps = self._steps if steps is None else steps
            return steps is not None
        except Outside as outside:
            self._obstacles = {str(outside): None}
        except (OutOfTime, LimitError) as error:
            self._obstacles[str(error) or "the induction ran out of time"] = None
        finally:
            session.deadline = deadline
        return False

    def _for_choices(self, claim: Term, chosen: dict[Term, Term]) -> Steps | None:
        # Which assumptions count is settled once: a step must prove the same statement that it assumes.
        usable = [*(term for term in self._assumed if self._is_expressible(term, chosen)), self._defined]

        def statement(unfolded: Mapping[Term, Unfold]) -> _Goal:
            folder = Folder(chosen, unfolded, self._families)
            return _Goal([folder.term(term) for term in usable], folder.term(claim))

        return _first_of(
            self._prove(statement, depth, frozenset(), "the claim for all lengths") for depth in range(_DEEPEST + 1)
        )

    def _is_expressible(self, assumption: Term, chosen: dict[Term, Term]) -> bool:
        try:
            Folder(chosen, {}, self._families).term(assumption)
        except Outside as outside:
            self._obstacles[str(outside)] = None
            return False
        return True

    def _prove(self, statement: _Statement, depth: int, tails: frozenset[Term], purpose: str) -> Steps | None:
        goal = statement({})
        if (steps := self._close(goal, purpose)) is not None or not depth:
            return steps
        folds = [term for term in postorder([*goal.hypotheses, goal.claim]) if term.op is Op.FOLD]
        sources = dict.fromkeys(term.args[0] for term in folds if "[*]" not in term.args[0].value)
        return _first_of(
            self._induct(statement, source, depth - 1, tails | {tail_of(source)})
            for source in sources
            if source not in tails
        )

    def _induct(self, statement: _Statement, source: Term, depth: int, tails: frozenset[Term]) -> Steps | None:
        def base(unfolded: Mapping[Term, Unfold]) -> _Goal:
            return statement({**unfolded, source: Unfold.HEAD})

        def step(unfolded: Mapping[Term, Unfold]) -> _Goal:
            # The tail is part of the same independent family, so the hypothesis applies to it.
            shorter, longer = (statement({**unfolded, source: way}) for way in (Unfold.TAIL, Unfold.BOTH))
            hypothesis = build.implies(build.all_of(shorter.hypotheses), shorter.claim)
            return _Goal([*longer.hypotheses, hypothesis], longer.claim)

        name = origin(source)
        cases = ((base, f"base case of the induction on {name}"), (step, f"step of the induction on {name}"))
        steps = _all_of(self._prove(case, depth, tails, purpose) for case, purpose in cases)
        own = f"induction on {name}, with Z3 deciding the base case and the step"
        return None if steps is None else {**steps, own: None}

    def _close(self, goal: _Goal, purpose: str) -> Steps | None:
        terms = [*goal.hypotheses, goal.claim]
        self._lemmas.steps = {}
        memo: dict[Term, Term] = {}
        factored = [fold(term, self._factor, memo, _above_probabilities) for term in terms]
        # A fold that stays inside a mixed event still has its own probability.
        inside = [build.probability(term) for term in _outermost_folds(factored) if term.type == EVENT]
        known = [build.eq(p, value) for p in inside if (value := self._factor(p, [])) is not p]

        def variants() -> Iterator[tuple[tuple[Term, ...], Steps]]:
            yield (*known, *factored), dict(self._lemmas.steps)
            yield tuple(distributed(term, self._lemmas) for term in (*known, *factored)), self._lemmas.steps
            yield tuple(terms), {}

        tried = set()
        for variant, steps in variants():
            if variant in tried:
                continue
            tried.add(variant)
            *hypotheses, claim = map(self._decider.sweeper.merge, variant)
            if self._decide(hypotheses, claim, purpose):
                return steps
            bounds = list(self._bounds(hypotheses, [*hypotheses, claim]))
            if bounds and self._decide(hypotheses + bounds, claim, purpose):
                return steps
        return None

    def _factor(self, term: Term, args: list[Term]) -> Term:
        if term.op is Op.INDEPENDENT and _outermost_folds(term.args):
            return independence(term.args, lambda event: self._factor(build.probability(event), []))
        if term.op is not Op.P:
            return with_args(term, args)
        if term not in self._chances:
            earlier, self._lemmas.steps = self._lemmas.steps, {}
            self._chances[term] = self._factored(term)
            self._lemmas.steps = earlier
        chance, steps = self._chances[term]
        self._lemmas.steps |= steps
        return chance

    def _factored(self, chance: Term) -> tuple[Term, Steps]:
        try:
            return Factoring(self._families, self._lemmas).probability(chance.args[0]), self._lemmas.steps
        except Outside as outside:
            if _outermost_folds(chance.args):
                self._obstacles[str(outside)] = None
            return chance, {}

    def _decide(self, hypotheses: list[Term], claim: Term, purpose: str) -> bool:
        terms = [*hypotheses, claim]
        opaque = {term: variable(f"#fold{i}", term.type) for i, term in enumerate(_outermost_folds(terms))}
        *hypotheses, claim = (fold(term, with_args, opaque) for term in terms)
        events = [term for term in postorder([*hypotheses, claim]) if term.op is Op.VAR and term.type.kind == "event"]
        for family in self._families:
            hypotheses.append(make(Op.INDEPENDENT, CLAIM, tuple(event for event in events if origin(event) in family)))
        return self._decider.proves(hypotheses, claim, purpose)

    def _bounds(self, hypotheses: list[Term], terms: list[Term]) -> Iterator[Term]:
        """Bounds that hold of each element's value and that the fold's operator keeps."""
        for term in _outermost_folds(terms):
            if term.value in (Op.ADD, Op.MUL, Op.MIN, Op.MAX):
                source, body = term.args
                for_each = [
                    h.args[1]
                    for h in conjuncts(hypotheses)
                    if h.op is Op.FOLD and h.value is Op.AND and h.args[0] is source
                ]
                known = for_each + list(self._bounds(for_each, [body]))
                for bound in _BOUNDS:
                    base = build.all_of((guard(body), bound(body)))
                    if self._lemmas.preserves(term.value, bound) and self._decide(
                        known, base, "base case: a fold keeps a bound"
                    ):
                        yield bound(term)


def _all_of(proofs: Iterable[Steps | None]) -> Steps | None:
    together: Steps = {}
    for steps in proofs:
        if steps is None:
            return None
        together |= steps
    return together


def _first_of(proofs: Iterable[Steps | None]) -> Steps | None:
    return next((steps for steps in proofs if steps is not None), None)


def _above_probabilities(term: Term) -> Sequence[Term]:
    return () if term.op is Op.P else term.args
