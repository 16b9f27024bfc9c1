"""What a theorem assumes that its author did not write: that its terms have values, and its components probabilities.

Each counts as a restriction until it is proved to be none, so running out of time can only add a warning.
"""

from __future__ import annotations

import contextlib
import hashlib
from collections.abc import Callable, Sequence
from typing import TypeVar

from ccdproof.core import build
from ccdproof.core.basis import Basis
from ccdproof.core.domain import Limit
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import Grounder
from ccdproof.core.guards import Demand, Partial, demands, guard
from ccdproof.core.model import Study
from ccdproof.core.terms import CHOICE, NUMBER, TRUE, Op, Term
from ccdproof.core.theorem import Theorem
from ccdproof.core.walk import conjuncts, fold, postorder
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.formulation import Formulation
from ccdproof.encoding.problem import Problem
from ccdproof.kernel.arithmetic import by_solver
from ccdproof.kernel.proof import Goal
from ccdproof.kernel.shapes import choices
from ccdproof.notation.caveats import demand_caveats, limit_caveats
from ccdproof.prover.all_lengths.search import AllLengths
from ccdproof.prover.goals.decide import QUICK, Decider
from ccdproof.prover.goals.portfolio import always_cells
from ccdproof.smt.session import OutOfTime, Turn

T = TypeVar("T")
_MOST_TRIED = 16
_SECONDS_FOR_AN_INDUCTION = 0.5


class Restrictions:
    def __init__(self, theorem: Theorem, model: Study, encoder: Encoder) -> None:
        self._model = model
        self._theorem = theorem
        self._encoder = encoder
        terms = list(postorder(theorem.terms))
        self.demands = list(dict.fromkeys(demand for term in terms for demand in demands(term)))
        self.limits = encoder.domain.limits
        self._is_about_numbers = any(term.type == NUMBER or term.op is Op.INDEPENDENT for term in terms)
        assumed = conjuncts(assumption.term for assumption in theorem.assumptions)
        self._plain = [claim for claim in assumed if guard(claim) is TRUE]

    @property
    def requirement(self) -> str:
        """What a case must do to count, for a sentence such as "nothing satisfies the assumptions"."""
        parts = {
            "satisfies the assumptions": self._theorem.assumptions,
            "gives the statement a value": self.demands,
            "gives each component a probability": self.limits,
        }
        return " and ".join(text for text, present in parts.items() if present) or "satisfies the assumptions"

    def digests(self) -> frozenset[bytes]:
        """One for each, by which two forms of a theorem can be compared in different processes."""
        claims = [demand.claim for demand in self.demands] + [x.claim for x in self.limits if self._is_about_numbers]
        return frozenset(fold(claim, _digest, {}) for claim in claims)

    def warnings(self, *, is_vacuous: bool) -> list[str]:
        """A claim about sets alone is the same whatever the probabilities are, provided that there are some."""
        model, limits = self._model, self.limits if self._is_about_numbers or is_vacuous else []
        parameters = model.open_numbers(self._theorem.terms) if limits else []
        return demand_caveats(self.demands) + limit_caveats(model, parameters, limits)

    def drop_idle_ones(self) -> None:
        """Those that follow from what the author did write restrict nothing."""
        with contextlib.suppress(OutOfTime, LimitError):
            self.demands = _without(self.demands, self._is_always_met)
            self.limits = _without(self.limits, self._is_always_kept)

    def _is_always_met(self, demand: Demand) -> bool:
        """Nothing that has to have a value is assumed, or the demand could stand as its own proof."""
        goal = Goal(tuple(self._plain), build.all_of(guard(term, only=demand) for term in self._theorem.terms))
        terms = [*goal.hypotheses, goal.claim]
        free = list(dict.fromkeys(name for term in terms for name in term.free))
        if demand.kind is Partial.ZIP and not self._plain:
            return False
        if any(name.type != CHOICE for name in free):
            return AllLengths(self._encoder).prove(goal, _SECONDS_FOR_AN_INDUCTION) is not None
        decider, shows = Decider(self._encoder), "a term of the statement always has a value"
        cases = (case for chosen in choices(free) for case in Grounder(guarded=True).cases(terms, chosen))
        return all(decider.proof_of(Goal((*ground[:-1], *ways), ground[-1]), shows) for ground, ways in cases)

    def _is_always_kept(self, limit: Limit) -> bool:
        grounder = Grounder(guarded=True)
        numeric = [claim for claim in self._plain if all(_is_arithmetic(term) for term in postorder((claim,)))]
        *hypotheses, claim = terms = [grounder.ground(term) for term in (*numeric, limit.claim)]
        declared = Encoder(Basis(self._model.ranges), terms, self._encoder.session, self._encoder.choose_pivot)
        shows = "a probability stays in [0, 1]"
        if all(name in self._model.ranges for name in limit.parameters):
            return bool(Decider(declared).proof_of(Goal(tuple(hypotheses), claim), shows))
        # Over all the reals it seldom does, so one query is enough.
        return bool(
            by_solver(Formulation(Problem(declared, hypotheses, claim, always_cells)), Turn(shows, QUICK[0]))[0]
        )


def _digest(term: Term, parts: list[bytes]) -> bytes:
    value = hex(hash(term.value)) if term.op is Op.CONST and term.type == NUMBER else repr(term.value)
    return hashlib.sha256(f"{term.op} {value} ".encode(errors="replace") + b"".join(parts)).digest()


def _without(items: Sequence[T], is_idle: Callable[[T], bool]) -> list[T]:
    return [item for index, item in enumerate(items) if index >= _MOST_TRIED or not is_idle(item)]


def _is_arithmetic(term: Term) -> bool:
    return term.type.kind in ("number", "claim") and not term.type.depth
