"""A probability as what it is by definition: the sum of the weights of the outcomes in which the event occurs.

Every outcome is written out, and the solver itself evaluates the gates in each. Nothing is rewritten, and no code is
shared with the product and outcomes encodings, so this can show one of them wrong. It suits only a few events.
"""

from __future__ import annotations

import itertools
import math
from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import ALWAYS, CLAIM, EVENT, NEVER, NUMBER, ONE, ZERO, Op, Term, fresh_variable, make
from ccdproof.core.walk import above_events, conjuncts, contains, fold, postorder, variables, with_args
from ccdproof.encoding.encoder import Encoder

_MOST_INDEPENDENT_OUTCOMES = 256
_MOST_FREE_WEIGHTS = 64
_MOST_EVALUATIONS = 60_000  # of one gate in one outcome
Outcome = tuple[Term | None, ...]  # for each unit, what occurs of it


class OutcomeSums:
    """The sample space of some ground claims that share their hypotheses. Raises `LimitError` if it is too large."""

    def __init__(self, encoder: Encoder, hypotheses: Sequence[Term], claims: Sequence[Term]) -> None:
        self._encoder = encoder
        self._hypotheses, self._claims = conjuncts(hypotheses), claims
        terms = [*self._hypotheses, *claims]
        atoms = variables(terms, EVENT)
        # A unit is an event with its absence, or the states of one component.
        self._units = list(dict.fromkeys(encoder.model.states_of(atom) or (atom, None) for atom in atoms))
        self._givens = [atom for atom in atoms if atom not in encoder.model.components]
        self._independence = [claim for claim in self._hypotheses if self._makes_all_independent(claim)]
        self._is_product = bool(self._independence) or not self._givens or len(self._units) == 1
        self._events = sum(term.type == EVENT for term in postorder(terms))
        self._require_room()
        self._outcomes: list[Outcome] = list(itertools.product(*self._units))
        self._truths = [self._atoms_in(outcome) for outcome in self._outcomes]
        self._weights = [
            self._product(outcome) if self._is_product else fresh_variable("weight", NUMBER)
            for outcome in self._outcomes
        ]
        # A combination of given events need not be an outcome at all, and claims about sets can tell.
        self._exists = [fresh_variable("exists", CLAIM) for _ in self._outcomes] if contains(terms, Op.EMPTY) else []
        self._memo: dict[Term, Term] = {}

    def _makes_all_independent(self, claim: Term) -> bool:
        if claim.op is not Op.INDEPENDENT or len(claim.args) != len(self._units):
            return False
        return {(event, None) for event in claim.args} == set(self._units)

    def _require_room(self) -> None:
        outcomes = math.prod(map(len, self._units))
        most = _MOST_INDEPENDENT_OUTCOMES if self._is_product else _MOST_FREE_WEIGHTS
        if outcomes > most or outcomes * self._events > _MOST_EVALUATIONS:
            raise LimitError("the sample space is too large to write out")

    def _atoms_in(self, outcome: Outcome) -> dict[Term, Term]:
        return {atom: ALWAYS if atom in outcome else NEVER for unit in self._units for atom in unit if atom}

    def _product(self, outcome: Outcome, *, of_components: bool = False) -> Term:
        weight = self._encoder.weight
        return build.mul(
            *(
                weight(atom) if atom else build.complement(weight(unit[0]))
                for unit, atom in zip(self._units, outcome, strict=True)
                if not (of_components and unit[0] in self._givens)
            )
        )

    def counterexample(self) -> list[Term]:
        """What holds of a probability space just if it meets the hypotheses and some claim fails in it."""
        assumed = [claim for claim in self._hypotheses if claim not in self._independence]
        failure = build.negate(build.all_of(map(self._translate, self._claims)))
        return [*self._encoder.domain_claims, *self._axioms(), *map(self._translate, assumed), failure]

    def _axioms(self) -> list[Term]:
        if self._is_product:
            axioms = [build.between(ZERO, self._encoder.weight(atom), ONE) for atom in self._givens]
        else:
            axioms = [build.le(ZERO, weight) for weight in self._weights]
        for weight, exists in zip(self._weights, self._exists, strict=False):
            axioms.append(build.any_of((exists, build.eq(weight, ZERO))))
        # Every combination of the components occurs, with the product of their probabilities.
        for members in self._by_components():
            if self._exists:
                axioms.append(build.any_of(self._exists[index] for index in members))
            if not self._is_product:
                total = build.add(*(self._weights[index] for index in members))
                axioms.append(build.eq(total, self._product(self._outcomes[members[0]], of_components=True)))
        return axioms

    def _by_components(self) -> list[list[int]]:
        """The outcomes' numbers, grouped by which components occur in them."""
        groups: dict[frozenset[Term], list[int]] = {}
        for index, outcome in enumerate(self._outcomes):
            components = frozenset(atom for atom in outcome if atom and atom not in self._givens)
            groups.setdefault(components, []).append(index)
        return list(groups.values())

    def _translate(self, claim: Term) -> Term:
        return fold(claim, self._translated, self._memo, above_events)

    def _translated(self, term: Term, args: list[Term]) -> Term:
        if term.op is Op.P:
            return self._probability(term.args[0])
        if term.op is Op.INDEPENDENT:
            return self._independent(term.args)
        if term.op is Op.EMPTY:
            pairs = zip(self._exists, self._occurs(term.args[0]), strict=True)
            return build.negate(build.any_of(make(Op.AND, CLAIM, pair) for pair in pairs))
        return with_args(term, args)

    def _occurs(self, event: Term) -> list[Term]:
        """In each outcome: the event's gates, on true and false inputs."""
        return [fold(event, with_args, truths) for truths in self._truths]

    def _probability(self, event: Term) -> Term:
        pairs = zip(self._occurs(event), self._weights, strict=True)
        return build.add(*(make(Op.IF, NUMBER, (occurs, weight, ZERO)) for occurs, weight in pairs))

    def _independent(self, events: Sequence[Term]) -> Term:
        """Each intersection's probability is the product of its members'."""
        self._events += 2 ** len(events)
        self._require_room()
        chances = {event: self._probability(event) for event in events}
        subsets = (subset for size in range(2, len(events) + 1) for subset in itertools.combinations(events, size))
        return build.all_of(
            build.eq(self._probability(make(Op.AND, EVENT, subset)), build.mul(*(chances[event] for event in subset)))
            for subset in subsets
        )
