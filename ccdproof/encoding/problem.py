"""A ground claim about events as a claim about real numbers, using each encoding where it fits."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Final

from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.terms import EVENT, ONE, ZERO, Op, Term
from ccdproof.core.walk import above_events, conjuncts, fold, postorder, with_args
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.outcomes import Coordinates, Joint
from ccdproof.encoding.product import independence, subsets
from ccdproof.encoding.sets import SetClaims

System = Callable[[Joint], type[Coordinates]]


class Problem:
    """Any counterexample to the goal gives values that satisfy `hypotheses` and make `claim` false.

    Events that may depend on each other get the coordinates that `system` picks. With `forget`, what
    is assumed of independence is dropped, which only admits more.
    """

    def __init__(
        self, encoder: Encoder, hypotheses: Sequence[Term], claim: Term, system: System, *, forget: bool = False
    ) -> None:
        if not all(term.ground for term in (*hypotheses, claim)):
            raise InternalError("only a goal without lists, choices and folds can be encoded")
        self.encoder: Final = encoder
        self.goal: Final = (tuple(hypotheses), claim)
        families, self._assumed = encoder.split(hypotheses)
        self._families = [] if forget else families
        self._assertions = [*self._assumed, build.negate(claim)]
        self.mask: Final = encoder.supports.joint_mask(self._assertions)
        others = (atom for unit in encoder.supports.units(self.mask & ~encoder.components) for atom in unit)
        if encoder.model.components and not encoder.limits_cover(others):
            raise InternalError("a goal speaks of a component whose limits are no hypothesis")
        has_sets = any(map(encoder.speaks_of_sets, self._assertions))
        self.sets: Final = SetClaims(self._assertions, encoder.model, encoder.session) if has_sets else None
        is_plain = not has_sets and self._is_independent(self.mask)
        self._memo = encoder.in_product if is_plain else {}
        # An event that is claimed to be empty has probability 0, which matters only if something has a probability.
        self.weighed_sets: Final = self.sets.barrable if self.sets and (self._mentions or encoder.components) else []
        self.joints: Final = {} if is_plain else self._joints(system)
        self.claim: Final = self._translate(claim)

    def _is_independent(self, mask: int) -> bool:
        return mask.bit_count() <= 1 or any(not mask & ~family for family in self._families)

    @cached_property
    def _mentions(self) -> list[Term]:
        order = postorder(self._assertions, children=above_events)
        return [term for term in order if term.op is Op.P or term.op is Op.INDEPENDENT]

    def _joints(self, system: System) -> dict[int, Coordinates]:
        """Groups of terms that share no event are encoded apart, since nothing speaks of their joint distribution."""
        supports = self.encoder.supports
        groups = {supports.joint_mask(group): group for group in supports.groups([*self._mentions, *self.weighed_sets])}
        joints = {mask: self._joint(mask, group) for mask, group in groups.items() if not self._is_independent(mask)}
        return {mask: system(joint)(joint) for mask, joint in joints.items()}

    def _joint(self, mask: int, group: list[Term]) -> Joint:
        encoder, units = self.encoder, self.encoder.supports.units
        events = [term for term in group if term.type == EVENT]
        asserted_empty = [claim.args[0] for claim in conjuncts(self._assertions) if claim.op is Op.EMPTY]
        return Joint(
            units=units(mask),
            mentioned=events + [event for term in group if term.type != EVENT for event in _measured(term)],
            impossible=[event for event in asserted_empty if event in events],
            families=[units(family & mask) for family in self._families if (family & mask).bit_count() > 1],
            known={atom: encoder.weight(atom) for unit in units(mask & encoder.components) for atom in unit},
            speaks_of_independence=any(term.op is Op.INDEPENDENT for term in group),
        )

    def _joint_of(self, term: Term) -> Coordinates | None:
        mask = self.encoder.supports.mask(term)
        return next((joint for covered, joint in self.joints.items() if covered & mask), None)

    def _probability(self, event: Term) -> Term:
        return (self._joint_of(event) or self.encoder.product).probability(event)

    def _translate(self, root: Term) -> Term:
        return fold(root, self._translated, self._memo, above_events)

    def _translated(self, term: Term, args: list[Term]) -> Term:
        if term.op is Op.P:
            return self._probability(term.args[0])
        if term.op is Op.EMPTY and self.sets:
            return self.sets.flags[term.args[0]]
        if term.op is Op.INDEPENDENT:
            joint = self._joint_of(term)
            return independence(term.args, joint.probability) if joint else self.encoder.product.independence(term.args)
        return with_args(term, args)

    @cached_property
    def independent_atoms(self) -> list[Term]:
        """The events outside every joint distribution, the theorem's unmentioned components included."""
        mask = self.mask | self.encoder.components
        for covered in self.joints:
            mask &= ~covered
        return [atom for unit in self.encoder.supports.units(mask) for atom in unit]

    @cached_property
    def hypotheses(self) -> tuple[Term, ...]:
        encoder = self.encoder
        claims = [*map(self._translate, self._assumed), *encoder.domain_claims]
        givens = [atom for atom in self.independent_atoms if atom not in encoder.model.components]
        claims += [build.between(ZERO, encoder.weight(atom), ONE) for atom in givens]
        claims += [claim for joint in self.joints.values() for claim in joint.constraints]
        if self.sets:
            claims += self.sets.constraints
            for event in self.weighed_sets:
                claims.append(build.implies(self.sets.flags[event], build.eq(self._probability(event), ZERO)))
        return tuple(conjuncts(claims))

    @cached_property
    def probabilities(self) -> frozenset[Term]:
        """Terms that are probabilities, and so never negative."""
        return frozenset(self._translate(term) for term in self._mentions if term.op is Op.P)


def _measured(claim: Term) -> list[Term]:
    """The events whose probabilities a `P` or an `independent` needs."""
    return [*claim.args, *(build.all_of(subset, EVENT) for subset in subsets(claim.args))]
