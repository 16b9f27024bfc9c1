"""The part of a model that gives terms their meaning: its components and the ranges of its parameters."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass, field, replace
from typing import TYPE_CHECKING, NamedTuple, Self

from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.terms import NUMBER, Op, Term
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

    @property
    def chances(self) -> tuple[Term, ...]:
        """All that must lie in [0, 1]."""
        return (self.probability, *self.made_from)


@dataclass
class Basis:
    ranges: dict[Term, tuple[Term, Term]] = field(default_factory=dict)  # of number variables
    unit_sums: dict[Term, Term] = field(default_factory=dict)  # by first state: a sum that parameters must keep at 1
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
        """The components that the terms use, with all the states of a multi-state one."""
        found: dict[Term, None] = {}
        for event in postorder(terms, children=_reachable_parts):
            if event in self.components:
                found.update(dict.fromkeys(self.components[event].states or (event,)))
        return list(found)

    def components_behind(self, terms: Iterable[Term]) -> list[Term]:
        """Also all those that a dynamic gate might let bear on them."""
        return self.components_of([*terms, *(gate.term for gate in self.dynamic)])

    def substituted(self, memo: dict[Term, Term]) -> Self:
        """With other terms in place of some of the numbers that its components and gates have."""

        def new(term: Term) -> Term:
            return fold(term, with_args, memo)

        return replace(
            self,
            components={
                event: old._replace(probability=new(old.probability)) for event, old in self.components.items()
            },
            dynamic=[gate._replace(probability=new(gate.probability)) for gate in self.dynamic],
            dormancy={event: new(factor) for event, factor in self.dormancy.items()},
        )

    def states_of(self, event: Term) -> tuple[Term, ...]:
        """All the states of the event's component, if it is a state; else nothing."""
        return self.components[event].states if event in self.components else ()

    def open_numbers(self, terms: list[Term]) -> list[Term]:
        """The number variables that the terms depend on, directly or through a component."""
        probabilities = [self.components[event].probability for event in self.components_of(terms)]
        return variables(terms + probabilities, NUMBER)


def _reachable_parts(term: Term) -> tuple[Term, ...]:
    """Not a branch that fixed parameters switch off."""
    if term.op is Op.IF and not term.args[0].free and not term.args[0].ground:
        condition = fold(term.args[0], _with_parameters_filled_in, {})
        if condition.op is Op.CONST:
            return (term.args[1 if condition.value else 2],)
    return term.args


def _with_parameters_filled_in(term: Term, args: list[Term]) -> Term:
    return args[0] if term.op is Op.PARAM else build.simplify(term, args)
