"""Puts a component in place of each dynamic module, so that all that handles static models applies.

If several of a module's events are seen from outside, its component has a state for each combination of them that can
occur. So events that share a spare or a trigger are never multiplied.
"""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Generic, TypeVar

from ccdproof.core import build
from ccdproof.core.basis import Basis, Component
from ccdproof.core.dynamics import DEPENDENCY, DynamicGate
from ccdproof.core.errors import LimitError
from ccdproof.core.lifetimes import exponential_of
from ccdproof.core.terms import EVENT, NEVER, ONE, ZERO, Op, Role, Term, number, truth, variable
from ccdproof.core.walk import fold, postorder, variables, with_args
from ccdproof.notation.term_text import Notation
from ccdproof.quantify.dynamic.chain import Kind
from ccdproof.quantify.dynamic.entry import Need
from ccdproof.quantify.dynamic.modules import Influences, Module, grouped, split
from ccdproof.quantify.dynamic.solution import Solution

B = TypeVar("B", bound=Basis)
_MOST_STATES = 1024
_MOST_TO_ABSORB = 24  # components


class StaticForm(Generic[B]):
    """`model` gains the components of the modules that `of` meets."""

    def __init__(self, written: B, need: Need) -> None:
        self._influences = Influences(written.dynamic)
        relays = dict.fromkeys(self._influences.relays, Component(ZERO))
        self._written, self._need = replace(written, components=written.components | relays), need
        self.model = replace(written, components=dict(written.components), dynamic=[], solved={})
        self.notes: dict[str, None] = {}
        self._solutions: dict[Module, Solution] = {}
        self._stand_ins: dict[Module, dict[Term, Term]] = {}
        self._taken = {event.value for event in written.components}
        self._notation = Notation(written.event_names(), 80)

    def of(self, terms: Sequence[Term]) -> list[Term]:
        """The terms of one call are dependent as they should be. Those of different calls must not be combined."""
        self._taken.update(part.value for part in postorder(terms) if part.role is Role.GIVEN)
        events = self._outermost_events(terms)
        gates = self._influences.on(events)
        if not gates:
            return list(terms)
        groups = grouped(gates)
        roots, modules = self._split(events, groups)
        stand_ins = self._with_triggers([gate for _, own in groups if self._is_static(own) for gate in own])
        for module in modules:
            stand_ins |= self._stand_ins_for(module)
        static = dict(zip(events, (fold(root, _simplified, stand_ins) for root in roots), strict=True))
        return [fold(term, with_args, static) for term in terms]

    def separately(self, term: Term) -> Term:
        """A number: each probability in it stands alone, which keeps the chains small."""
        parts = [part for part in postorder((term,)) if part.op in (Op.P, Op.EMPTY, Op.INDEPENDENT)]
        return fold(term, with_args, {part: self.of([part])[0] for part in parts})

    def _outermost_events(self, terms: Sequence[Term]) -> list[Term]:
        """Those that are made of components alone."""
        own: set[Term] = set()
        for term in postorder(terms):
            is_gate = term.type == EVENT and term.ground and term.op is not Op.VAR
            if term in self._written.components or (is_gate and own.issuperset(term.args)):
                own.add(term)
        return [term for term in postorder(terms, children=lambda t: () if t in own else t.args) if term in own]

    @staticmethod
    def _is_static(gates: Sequence[DynamicGate]) -> bool:
        return all(gate.kind == DEPENDENCY for gate in gates)

    def _split(
        self, events: list[Term], groups: list[tuple[set[Term], list[DynamicGate]]]
    ) -> tuple[list[Term], list[Module]]:
        """If an order is open, the range of one event says more than those of its parts, so the module grows."""
        roots, modules = split(events, [group for group in groups if not self._is_static(group[1])])
        open_ = [m for m in modules if m.observed[1:] and self._solution(m).chain.has(Kind.CHOICE)]
        if not open_ or self._need is not Need.NUMBERS:
            return roots, modules
        gates = [gate for _, own in groups for gate in own]
        leaves = variables([*events, *(gate.term for gate in gates)], EVENT)
        chances = [self._written.components[leaf].probability for leaf in leaves]
        times = {lifetime[1] for lifetime in map(exponential_of, chances) if lifetime}
        are_fit = all(exponential_of(p) or p.op is Op.CONST for p in chances) and len(times) <= 1
        if len(leaves) > _MOST_TO_ABSORB or not are_fit or any(map(self._written.states_of, leaves)):
            return roots, modules
        return split(events, grouped(gates, [build.list_of(leaves, EVENT.list)]))

    def _with_triggers(self, dependencies: Sequence[DynamicGate]) -> dict[Term, Term]:
        """Where order plays no part, a dependent has failed if it has by itself, or through a trigger."""
        causes: dict[Term, list[Term]] = {}
        for gate in dependencies:
            trigger, dependent = gate.term.args
            is_relay = dependent in self._influences.relays
            if gate.probability is not ONE:
                name = f"{'others' if is_relay else dependent.value} if {self._notation.text(trigger)}"
                passed_on = variable(self._new_name(name), EVENT, Role.DERIVED)
                self.model.components[passed_on] = Component(gate.probability, gate.place)
                trigger = build.all_of((trigger, passed_on), EVENT)
            causes.setdefault(dependent, [NEVER if is_relay else dependent]).append(trigger)
        found = {dependent: own[0] for dependent, own in causes.items()}
        for _ in causes:  # a chain of triggers passes each dependent once
            memo, before = dict(found), found
            found = {
                d: build.any_of([own[0], *(fold(t, with_args, memo) for t in own[1:])], EVENT)
                for d, own in causes.items()
            }
            if found == before:
                break
        return found

    def _new_name(self, name: str) -> str:
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        return name

    def _solution(self, module: Module) -> Solution:
        if module not in self._solutions:
            self._solutions[module] = Solution(
                self._written, module, every_outcome=self._need in (Need.PROOF, Need.LOGIC)
            )
        return self._solutions[module]

    def _stand_ins_for(self, module: Module) -> dict[Term, Term]:
        if module not in self._stand_ins:
            names = [self._notation.text(term).replace("`", "").replace("#", "") for term in module.observed]
            try:
                self._stand_ins[module] = self._as_a_component(self._solution(module), names)
            except LimitError as error:
                raise LimitError(f"the dynamic module of {', '.join(names[:6])}: {error}") from None
        return self._stand_ins[module]

    def _as_a_component(self, solution: Solution, names: list[str]) -> dict[Term, Term]:
        observed, outcomes = solution.module.observed, solution.outcomes
        telling = [bit for bit, term in enumerate(observed) if not _follows_from(term, set(observed) - {term})]
        name = f"({', '.join(names[bit] for bit in telling)})" if observed[1:] else names[0]
        if len(outcomes) > _MOST_STATES:
            raise LimitError(f"its events can fail in more than {_MOST_STATES:,} combinations")
        if self._need is not Need.NUMBERS and outcomes != solution.chain.outcomes:
            raise LimitError("it is too large to tell which of its outcomes can occur")
        if len(outcomes) == 1:
            return {term: truth(bool(outcomes[0] >> bit & 1), EVENT) for bit, term in enumerate(observed)}
        chances, place = self._probabilities(solution, name), solution.module.gates[0].place
        name = self._new_name(name + " (in all)" * (observed[0].op is Op.VAR and not observed[1:]))
        if observed[1:]:
            labels = ("+".join(names[bit] for bit in telling if outcome >> bit & 1) or "none" for outcome in outcomes)
            states = tuple(
                variable(self._new_name(f"{name}.{label.replace('.', '_')}"), EVENT, Role.DERIVED, name)
                for label in labels
            )
            by_outcome = dict(zip(outcomes, states, strict=True))
        else:
            states, by_outcome = (), {1: variable(name, EVENT, Role.DERIVED)}
        if states and self._need in (Need.PROOF, Need.FORMULA):  # the provers want states that sum to 1 by their form
            chances[outcomes[0]] = build.complement(build.add(*(chances[outcome] for outcome in outcomes[1:])))
        for outcome, state in by_outcome.items():
            self.model.components[state] = Component(chances[outcome], place, states, solution.chances)
            self.model.solved[state] = solution.not_negative
        return {
            term: build.any_of((state for outcome, state in by_outcome.items() if outcome >> bit & 1), EVENT)
            for bit, term in enumerate(observed)
        }

    def _probabilities(self, solution: Solution, name: str) -> dict[int, Term]:
        if self._need is Need.LOGIC:
            return dict.fromkeys(solution.outcomes, number(Fraction(1, len(solution.outcomes))))
        if self._need in (Need.PROOF, Need.FORMULA) or solution.open_numbers:
            try:
                return solution.in_closed_form()
            except LimitError as error:
                if self._need is Need.FORMULA:
                    raise
                if solution.open_numbers:
                    raise LimitError(f"{error}; give '{solution.open_numbers[0].value}' one value with --set") from None
        found = solution.enclosed(name)
        if any(
            (high - low) * 10**12 > high > Fraction(1, 10**300) for low, high, *_ in (x.value for x in found.values())
        ):
            is_open = solution.chain.has(Kind.CHOICE) and not solution.chain.has(Kind.UNEXPLORED)
            why = (
                "depends on the order of simultaneous failures"
                if is_open
                else "is too large to solve within the limits"
            )
            self.notes[f"the dynamic module of {name} {why}, so it is bounded, not computed"] = None
        return found


def _simplified(term: Term, args: list[Term]) -> Term:
    return build.simplify(term, args) if args else term


def _follows_from(event: Term, others: set[Term]) -> bool:
    return all(part.args and part.op is not Op.DYNAMIC for part in postorder((event,), others))
