"""The part of a model that gives terms their meaning: its components and the ranges of its parameters."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple, Self

from ccdproof.core.errors import InternalError
from ccdproof.core.lifetimes import Law, Lifetime
from ccdproof.core.terms import NUMBER, Term
from ccdproof.core.walk import fold, postorder, variables, with_args

if TYPE_CHECKING:
    from ccdproof.core.dynamics import DynamicGate
    from ccdproof.core.places import Place


class Component(NamedTuple):
    """A basic event. One state of a multi-state component is a `Component` too."""

    probability: Term
    place: Place | None = None
    states: tuple[Term, ...] = ()  # of a state: all its component's states, the working one first
    made_from: tuple[Term, ...] = ()  # other probabilities that this one comes from, as a common-cause group's do
    lifetime: Lifetime | None = None  # its law, in a study

    @property
    def exponential(self) -> tuple[Term, ...] | None:
        """Its rate and its time, if that is its law."""
        return self.lifetime.args if self.lifetime and self.lifetime.law is Law.EXPONENTIAL else None

    @property
    def chances(self) -> tuple[Term, ...]:
        """All that must lie in [0, 1]."""
        return (self.probability, *self.made_from)


@dataclass
class Basis:
    ranges: dict[Term, tuple[Term, Term]] = field(default_factory=dict)  # of number variables
    unit_sums: dict[Term, Term] = field(default_factory=dict)  # by first state: a sum of states that must be 1
    components: dict[Term, Component] = field(default_factory=dict)
    dynamic: list[DynamicGate] = field(default_factory=list)
    dormancy: dict[Term, Term] = field(default_factory=dict)  # a component's rate on standby, over that in service
    solved: dict[Term, tuple[Term, ...]] = field(default_factory=dict)  # dynamic modules, with their rates and time
    bounded: dict[Term, str] = field(default_factory=dict)  # those of them that have only bounds, and why
    for_ranges: dict[Term, Term] = field(default_factory=dict)  # for some of their closed forms, one without poles

    def event_names(self) -> dict[Term, str]:
        return {}

    def require_static(self) -> None:
        """An engine that took a dynamic model's components as independent would be silently wrong."""
        if self.dynamic:
            raise InternalError("a dynamic model reached an engine unsolved")

    def components_of(self, terms: Iterable[Term]) -> list[Term]:
        """The components that the terms mention, with all the states of a multi-state one."""
        found: dict[Term, None] = {}
        for event in postorder(terms):
            if event in self.components:
                found.update(dict.fromkeys(self.components[event].states or (event,)))
        return list(found)

    def with_values(self, values: Mapping[Term, Term], terms: Iterable[Term]) -> tuple[Self, list[Term]]:
        """It and the terms, with values in place of some number variables."""
        memo = dict(values)

        def new(term: Term) -> Term:
            return fold(term, with_args, memo)

        def component(old: Component) -> Component:
            lifetime = old.lifetime and old.lifetime._replace(args=tuple(map(new, old.lifetime.args)))
            return old._replace(
                probability=new(old.probability), made_from=tuple(map(new, old.made_from)), lifetime=lifetime
            )

        fixed = replace(
            self,
            components={event: component(old) for event, old in self.components.items()},
            dynamic=[gate._replace(probability=new(gate.probability)) for gate in self.dynamic],
            dormancy={event: new(factor) for event, factor in self.dormancy.items()},
        )
        return fixed, list(map(new, terms))

    def states_of(self, event: Term) -> tuple[Term, ...]:
        """All the states of the event's component, if it is a state; else nothing."""
        return self.components[event].states if event in self.components else ()

    def open_numbers(self, terms: list[Term]) -> list[Term]:
        """The number variables that the terms depend on, directly or through a component."""
        probabilities = [self.components[event].probability for event in self.components_of(terms)]
        return variables(terms + probabilities, NUMBER)
