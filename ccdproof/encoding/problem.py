"""A ground claim about events as a claim about real numbers, using each encoding where it fits. Trusted."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property

from ccdproof.core import build
from ccdproof.core.domain import Domain, domain_of
from ccdproof.core.ground import Grounder
from ccdproof.core.model import Model
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, Term, variable
from ccdproof.core.walk import above_events, conjuncts, fold, postorder, with_args
from ccdproof.encoding.outcomes import MAX_MOMENT_EVENTS, Cells, Joint, Moments, Outcomes
from ccdproof.encoding.product import Product, independence, subsets
from ccdproof.encoding.sets import SetClaims
from ccdproof.smt.session import Session

_FEW_EVENTS = 4


class Encoder:
    """Encodes the cases of one theorem, whose terms are `context`, and shares the work between them."""

    def __init__(self, model: Model, context: list[Term], session: Session) -> None:
        self.model = model
        self.context = context
        self.session = session
        self.grounder = Grounder()
        self.product = Product(self.weight, model.states_of)
        self.supports = self.product.supports
        self.in_product: dict[Term, Term] = {}
        self._has_sets: dict[Term, bool] = {}
        self._families: dict[Term, tuple[list[int], list[Term]]] = {}
        self.components = 0
        for event in model.components_of(context):
            self.components |= self.supports.mask(event)

    @cached_property
    def limits(self) -> Domain:
        return domain_of(self.model, self.context)

    @cached_property
    def domain(self) -> list[Term]:
        return conjuncts(self.grounder.ground(claim) for claim in self.limits.claims)

    def weight(self, atom: Term) -> Term:
        """An independent event's probability."""
        if atom in self.model.components:
            return self.grounder.ground(self.model.components[atom].probability)
        return variable(f"P({atom.value})", NUMBER)

    def is_concrete(self, claim: Term) -> bool:
        """Whether the claim is about the model's own numbers: no given event, and no sets."""
        return not self._has_given_events and not self.speaks_of_sets(claim)

    @cached_property
    def _has_given_events(self) -> bool:
        names = (term for term in postorder(self.context) if term.op is Op.VAR and term.type.kind == "event")
        return any(name not in self.model.components for name in names)

    def is_crowded(self, hypotheses: Sequence[Term], claim: Term) -> bool:
        """Whether the goal has more than a few events that are not all independent."""
        families, others = self.split(hypotheses)
        mask = self.supports.mask(build.all_of((*others, build.negate(claim))) if others else claim)
        return mask.bit_count() > _FEW_EVENTS and all(mask & ~family for family in families)

    def speaks_of_sets(self, term: Term) -> bool:
        return fold(term, lambda node, below: node.op is Op.EMPTY or any(below), self._has_sets, above_events)

    def split(self, hypotheses: Sequence[Term]) -> tuple[list[int], list[Term]]:
        """The sets of events assumed mutually independent, as masks, and the other hypotheses."""
        families, others = [self.components] if self.components else [], []
        for hypothesis in hypotheses:
            if hypothesis not in self._families:
                self._families[hypothesis] = self._split(hypothesis)
            families += self._families[hypothesis][0]
            others += self._families[hypothesis][1]
        return families, others

    def _split(self, hypothesis: Term) -> tuple[list[int], list[Term]]:
        families, others = [], []
        for claim in conjuncts((hypothesis,)):
            mask = 0
            if claim.op is Op.INDEPENDENT:
                # Complementing events keeps them independent.
                for event in claim.args:
                    atom = event.args[0] if event.op is Op.NOT else event
                    if atom.op is Op.VAR and not self.model.states_of(atom):
                        mask |= self.supports.mask(atom)
                families.append(mask)
            if claim.op is not Op.INDEPENDENT or mask.bit_count() < len(claim.args):
                others.append(claim)
        return families, others


class Problem:
    """The claim holds under the hypotheses if `hypotheses` and the negation of `claim` cannot all hold.

    With `system`, events that may depend on each other use that coordinate system. With `forget`,
    what is assumed of independence is dropped; that can prove a claim, but not refute it.
    """

    def __init__(
        self,
        encoder: Encoder,
        hypotheses: Sequence[Term],
        claim: Term,
        system: type[Outcomes] | None = None,
        *,
        forget: bool = False,
    ) -> None:
        self.encoder = encoder
        families, self._assumed = encoder.split(hypotheses)
        self._families = [] if forget else families
        self._goal = [*self._assumed, build.negate(claim)]
        self.sets: SetClaims | None = None
        self.joints: dict[int, Outcomes] = {}
        self.mask = 0
        for term in self._goal:
            self.mask |= encoder.supports.mask(term)
        if any(map(encoder.speaks_of_sets, self._goal)):
            self.sets = SetClaims(self._goal, encoder.model, encoder.session)
        plain = self.sets is None and self._is_independent(self.mask)
        self._memo = encoder.in_product if plain else {}
        self._barrable: list[Term] = []
        if not plain:
            self._join(system)
        self.claim = self._translate(claim)

    def _is_independent(self, mask: int) -> bool:
        return mask.bit_count() <= 1 or any(not mask & ~family for family in self._families)

    @cached_property
    def _mentions(self) -> list[Term]:
        order = postorder(self._goal, children=above_events)
        return [term for term in order if term.op is Op.P or term.op is Op.INDEPENDENT]

    def _join(self, system: type[Outcomes] | None) -> None:
        """Events that nothing relates can be taken as independent; the others get joint distributions."""
        supports, mentions = self.encoder.supports, self._mentions
        if self.sets and (mentions or self.encoder.components):
            self._barrable = self.sets.barrable
        asserted = [claim.args[0] for claim in conjuncts(self._goal) if claim.op is Op.EMPTY]
        for group in supports.groups([*mentions, *self._barrable]):
            mask = 0
            for term in group:
                mask |= supports.mask(term)
            if self._is_independent(mask):
                continue
            units = supports.units(mask)
            events = [term for term in group if term.type == EVENT]
            joint = Joint(
                units,
                events + [event for term in group if term.type != EVENT for event in _measured(term)],
                [event for event in asserted if event in events],
                [supports.units(part) for family in self._families if (part := family & mask).bit_count() > 1],
                {
                    atom: self.encoder.weight(atom)
                    for unit in supports.units(mask & self.encoder.components)
                    for atom in unit
                },
            )
            size = sum(map(len, units))
            related = joint.families or (size <= _FEW_EVENTS and any(term.op is Op.INDEPENDENT for term in group))
            self.joints[mask] = ((system or (Moments if related else Cells)) if size <= MAX_MOMENT_EVENTS else Cells)(
                joint
            )

    def _joint_of(self, term: Term) -> Outcomes | None:
        mask = self.encoder.supports.mask(term)
        return next((joint for covered, joint in self.joints.items() if covered & mask), None)

    def _measure(self, term: Term) -> Callable[[Term], Term]:
        return (self._joint_of(term) or self.encoder.product).probability

    def _translate(self, root: Term) -> Term:
        def visit(term: Term, args: list[Term]) -> Term:
            if term.op is Op.P:
                return self._measure(term)(term.args[0])
            if term.op is Op.EMPTY:
                assert self.sets
                return self.sets.flags[term.args[0]]
            if term.op is Op.INDEPENDENT:
                joint = self._joint_of(term)
                return (
                    independence(term.args, joint.probability)
                    if joint
                    else self.encoder.product.independence(term.args)
                )
            return with_args(term, args)

        return fold(root, visit, self._memo, above_events)

    @cached_property
    def independent_atoms(self) -> list[Term]:
        """The events outside every joint distribution, the theorem's unmentioned components included."""
        mask = self.mask | self.encoder.components
        for covered in self.joints:
            mask &= ~covered
        return [atom for unit in self.encoder.supports.units(mask) for atom in unit]

    @cached_property
    def marginals(self) -> list[Term]:
        """The variables for the probabilities of independent given events."""
        return [
            self.encoder.weight(atom) for atom in self.independent_atoms if atom not in self.encoder.model.components
        ]

    @cached_property
    def assumptions(self) -> list[Term]:
        """The translation of the hypotheses that the encodings did not absorb."""
        return [self._translate(claim) for claim in self._assumed]

    @cached_property
    def hypotheses(self) -> list[Term]:
        claims = [*self.assumptions, *self.encoder.domain]
        claims += [bound for p in self.marginals for bound in (build.le(ZERO, p), build.le(p, ONE))]
        claims += [claim for joint in self.joints.values() for claim in joint.constraints]
        if self.sets:
            claims += self.sets.constraints
            for event in self._barrable:
                claims.append(build.implies(self.sets.flags[event], build.eq(self._measure(event)(event), ZERO)))
        return conjuncts(claims)

    @property
    def is_measured(self) -> bool:
        """False where the claims are of sets alone, so that weights are beside the point."""
        return not (self.sets and self.sets.barrable) or bool(self._barrable)

    @cached_property
    def probabilities(self) -> set[Term]:
        """Terms that are probabilities, and so never negative."""
        return {self._translate(term) for term in self._mentions if term.op is Op.P}


def _measured(claim: Term) -> list[Term]:
    """The events whose probabilities a `P` or an `independent` needs."""
    return [*claim.args, *(build.all_of(subset, EVENT) for subset in subsets(claim.args))]
