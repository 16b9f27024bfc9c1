"""What a theorem assumes that its author did not write: that its terms have values, and its components probabilities.

Each counts as a restriction until it is proved to be none, so running out of time can only add a warning.
"""

from __future__ import annotations

import contextlib
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from ccdproof.core import build
from ccdproof.core.caveats import demand_caveats, limit_caveats
from ccdproof.core.domain import Limit
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import Grounder
from ccdproof.core.guards import Demand, demands, guard
from ccdproof.core.model import Assumption, Model, Theorem
from ccdproof.core.notation import excerpt
from ccdproof.core.terms import NUMBER, TRUE, Op, Term
from ccdproof.core.walk import conjuncts, postorder
from ccdproof.encoding.problem import Encoder
from ccdproof.prover.decide import Decider
from ccdproof.prover.induction.induct import Induction
from ccdproof.prover.shapes import choices
from ccdproof.smt.session import OutOfTime

T = TypeVar("T")
_MOST_TRIED = 16
_SECONDS_FOR_AN_INDUCTION = 2


class Restrictions:
    def __init__(self, theorem: Theorem, encoder: Encoder) -> None:
        self._theorem = theorem
        self._encoder = encoder
        terms = list(postorder(theorem.terms))
        self.demands = list(dict.fromkeys(demand for term in terms for demand in demands(term)))
        self.limits = encoder.limits.limits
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

    def names(self) -> frozenset[str]:
        """One for each, by which two forms of a theorem can be compared."""
        demanded = (f"{demand.kind.name} {excerpt(demand.subject)}" for demand in self.demands)
        return frozenset((*demanded, *(excerpt(limit.claim) for limit in self.limits if self._is_about_numbers)))

    def warnings(self, *, is_vacuous: bool) -> list[str]:
        """A claim about sets alone is the same whatever the probabilities are, provided that there are some."""
        model, limits = self._encoder.model, self.limits if self._is_about_numbers or is_vacuous else []
        parameters = model.open_numbers(self._theorem.terms) if limits else []
        return demand_caveats(self.demands) + limit_caveats(model, parameters, limits)

    def drop_idle_ones(self) -> None:
        """Those that follow from what the author did write restrict nothing."""
        with contextlib.suppress(OutOfTime, LimitError):
            self.demands = _without(self.demands, self._is_always_met)
            self.limits = _without(self.limits, self._is_always_kept)

    def _is_always_met(self, demand: Demand) -> bool:
        claim = build.all_of(guard(term, only=demand) for term in self._theorem.terms)
        defined = guard(claim)  # the demands of its parts, which are judged in their own turn
        decider, purpose = Decider(self._encoder), "a term of the statement always has a value"
        terms = [*self._plain, defined, claim]
        free = list(dict.fromkeys(name for term in terms for name in term.free))
        if any(name.type.depth for name in free):
            assumptions = tuple(Assumption(term, "") for term in self._plain)
            part = replace(self._theorem, givens={name.value: name for name in free}, assumptions=assumptions)
            return Induction(part, defined, decider).proves(claim, _SECONDS_FOR_AN_INDUCTION)
        cases = (case for chosen in choices(free) for case in Grounder().cases(terms, chosen))
        return all(decider.proves([*ground[:-1], *ways], ground[-1], purpose) for ground, ways in cases)

    def _is_always_kept(self, limit: Limit) -> bool:
        grounder = Grounder()
        numeric = [claim for claim in self._plain if all(_is_arithmetic(term) for term in postorder((claim,)))]
        *hypotheses, claim = terms = [grounder.ground(term) for term in (*numeric, limit.claim)]
        declared = Encoder(Model(ranges=self._encoder.model.ranges), terms, self._encoder.session)
        return Decider(declared).proves(hypotheses, claim, "a probability stays in [0, 1]")


def _without(items: Sequence[T], is_idle: Callable[[T], bool]) -> list[T]:
    return [item for index, item in enumerate(items) if index >= _MOST_TRIED or not is_idle(item)]


def _is_arithmetic(term: Term) -> bool:
    return term.type.kind in ("number", "claim") and not term.type.depth
