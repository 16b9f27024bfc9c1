"""What the encodings of one theorem's cases share."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import cached_property, partial

from ccdproof.core.basis import Basis
from ccdproof.core.domain import Domain, domain_of
from ccdproof.core.ground import Grounder
from ccdproof.core.terms import Op, Term, chance_of
from ccdproof.core.walk import above_events, conjuncts, fold
from ccdproof.encoding.product import PivotChoice, Product
from ccdproof.smt.session import Session


class Encoder:
    """The components that `context` mentions are independent, and its parameters lie in their domain."""

    def __init__(self, model: Basis, context: list[Term], session: Session, choose_pivot: PivotChoice) -> None:
        model.require_static()
        self.model = model
        self.context = context
        self.session = session
        self.choose_pivot = choose_pivot
        self.grounder = Grounder(guarded=True)
        self.weight = partial(_weight, model, self.grounder)  # not a method, or only the collector could free all this
        self.product = Product(self.weight, model.states_of, choose_pivot)
        self.supports = self.product.supports
        self.in_product: dict[Term, Term] = {}  # translations, where all the events are independent
        self._limited = dict.fromkeys(model.components_of(context))
        self.components = self.supports.joint_mask(self._limited)
        self._has_sets: dict[Term, bool] = {}
        self._splits: dict[Term, tuple[list[int], list[Term]]] = {}

    @cached_property
    def domain(self) -> Domain:
        return domain_of(self.model, self.context)

    @cached_property
    def domain_claims(self) -> list[Term]:
        return conjuncts(self.grounder.ground(claim) for claim in self.domain.claims)

    def limits_cover(self, events: Iterable[Term]) -> bool:
        """Whether each component among the events is one whose probability the domain keeps in [0, 1]."""
        return all(event in self._limited for event in events if event in self.model.components)

    def speaks_of_sets(self, term: Term) -> bool:
        return fold(term, lambda node, below: node.op is Op.EMPTY or any(below), self._has_sets, above_events)

    def split(self, hypotheses: Sequence[Term]) -> tuple[list[int], list[Term]]:
        """The sets of events assumed mutually independent, as masks, and the hypotheses that say more than that."""
        families, others = [self.components] if self.components else [], []
        for hypothesis in hypotheses:
            if hypothesis not in self._splits:
                self._splits[hypothesis] = self._split(hypothesis)
            families += self._splits[hypothesis][0]
            others += self._splits[hypothesis][1]
        return families, others

    def _split(self, hypothesis: Term) -> tuple[list[int], list[Term]]:
        families, others = [], []
        for claim in conjuncts((hypothesis,)):
            if claim.op is Op.INDEPENDENT:
                # Complementing events keeps them independent. A state says too little of its component.
                atoms = (event.args[0] if event.op is Op.NOT else event for event in claim.args)
                plain = [atom for atom in atoms if atom.op is Op.VAR and not self.model.states_of(atom)]
                families.append(self.supports.joint_mask(plain))
                if families[-1].bit_count() == len(claim.args):
                    continue
            others.append(claim)
        return families, others


def _weight(model: Basis, grounder: Grounder, atom: Term) -> Term:
    """An independent event's probability."""
    if atom in model.components:
        return grounder.ground(model.components[atom].probability)
    return chance_of(atom.value)
