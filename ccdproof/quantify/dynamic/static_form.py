"""Puts a component in place of each dynamic module, so that all that handles static models applies.

If several of a module's events are seen from outside, its component has a state for each combination of them that can
occur. So events that share a spare or a trigger are never multiplied.
"""

from __future__ import annotations

import contextlib
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from typing import Generic, TypeVar

from ccdproof.core import build
from ccdproof.core.basis import Basis, Component
from ccdproof.core.dynamics import DEPENDENCY, DynamicGate
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import EVENT, NEVER, ONE, ZERO, Op, Role, Term, number, truth, variable
from ccdproof.core.walk import contains, fold, postorder, variables, with_args
from ccdproof.notation.term_text import Notation
from ccdproof.quantify.dynamic.chain import Kind
from ccdproof.quantify.dynamic.entry import Need
from ccdproof.quantify.dynamic.modules import Influences, Module, grouped, split
from ccdproof.quantify.dynamic.solution import Solution
from ccdproof.reals.interval import Interval

B = TypeVar("B", bound=Basis)
_MOST_STATES = 1024
_MOST_TO_ABSORB = 24  # components
_NEGLIGIBLE = Fraction(1, 10**300)
_NONDETERMINISTIC = "has nondeterminism (a race, or simultaneous failures), so it is bounded over every resolution"
_TOO_LARGE = "is too large to solve within the limits, so it is bounded, not computed"


class StaticForm(Generic[B]):
    """`model` gains the components of the modules that `of` meets."""

    def __init__(self, written: B) -> None:
        self._influences = Influences(written.dynamic)
        relays = dict.fromkeys(self._influences.relays, Component(ZERO))
        self._written = replace(written, components=written.components | relays)
        self.model = replace(
            written, components=dict(written.components), dynamic=[], solved={}, bounded={}, for_ranges={}
        )
        self.notes: dict[str, None] = {}
        self._solutions: dict[tuple[Module, Need], Solution] = {}
        self._stand_ins: dict[tuple[Module, Need], dict[Term, Term]] = {}
        self._taken = {event.value for event in written.components}
        self._notation = Notation(written.event_names(), 80)

    def of(self, terms: Sequence[Term], need: Need) -> list[Term]:
        """The terms of one call are dependent as they should be. Those of different calls must not be combined."""
        self._taken.update(part.value for part in postorder(terms) if part.role is Role.GIVEN)
        events = self._outermost_events(terms)
        gates = self._influences.on(events)
        if not gates:
            return list(terms)
        groups = grouped(gates)
        roots, modules = self._split(events, groups, need)
        stand_ins = self._with_triggers([gate for _, own in groups if self._is_static(own) for gate in own])
        for module in modules:
            stand_ins |= self._stand_ins_for(module, need)
        static = dict(zip(events, (fold(root, _simplified, stand_ins) for root in roots), strict=True))
        return [fold(term, with_args, static) for term in terms]

    def separately(self, term: Term, need: Need) -> Term:
        """A number: each probability in it stands alone, which keeps the chains small.

        A claim about sets counts the outcomes of weight 0, whatever the rest of the term needs.
        """
        needs = {Op.P: need, Op.INDEPENDENT: need, Op.EMPTY: Need.LOGIC}
        parts = [part for part in postorder((term,)) if part.op in needs]
        return fold(term, with_args, {part: self.of([part], needs[part.op])[0] for part in parts})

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
        self, events: list[Term], groups: list[tuple[set[Term], list[DynamicGate]]], need: Need
    ) -> tuple[list[Term], list[Module]]:
        """With nondeterminism, the range of one event says more than those of its parts, so the module grows."""
        roots, modules = split(events, [group for group in groups if not self._is_static(group[1])])
        if not any(module.observed[1:] and self._is_undetermined(module, need) for module in modules):
            return roots, modules
        gates = [gate for _, own in groups for gate in own]
        leaves = variables([*events, *(gate.term for gate in gates)], EVENT)
        components = [self._written.components[leaf] for leaf in leaves]
        times = {each.exponential[1] for each in components if each.exponential}
        are_fit = all(each.exponential or each.probability.op is Op.CONST for each in components) and len(times) <= 1
        if len(leaves) > _MOST_TO_ABSORB or not are_fit or any(map(self._written.states_of, leaves)):
            return roots, modules
        return split(events, grouped(gates, [build.list_of(leaves, EVENT.list)]))

    def _is_undetermined(self, module: Module, need: Need) -> bool:
        if need not in (Need.NUMBERS, Need.FORMULA) or not self._solution(module, need).has_choices:
            return False
        if need is Need.FORMULA:
            with contextlib.suppress(LimitError):  # unless the choices change nothing
                self._solution(module, need).in_closed_form()
                return False
        return True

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

    def _solution(self, module: Module, need: Need) -> Solution:
        if (module, need) not in self._solutions:
            self._solutions[module, need] = Solution(
                self._written, module, self._influences.relays, every_outcome=need in (Need.PROOF, Need.LOGIC)
            )
        return self._solutions[module, need]

    def _stand_ins_for(self, module: Module, need: Need) -> dict[Term, Term]:
        if (module, need) not in self._stand_ins:
            names = [self._notation.text(term).replace("`", "").replace("#", "") for term in module.observed]
            try:
                self._stand_ins[module, need] = self._as_a_component(self._solution(module, need), names, need)
            except LimitError as error:
                raise LimitError(f"the dynamic module of {', '.join(names[:6])}: {error}") from None
        return self._stand_ins[module, need]

    def _as_a_component(self, solution: Solution, names: list[str], need: Need) -> dict[Term, Term]:
        observed, outcomes = solution.module.observed, solution.outcomes
        telling = [bit for bit, term in enumerate(observed) if not _follows_from(term, set(observed) - {term})]
        name = f"({', '.join(names[bit] for bit in telling)})" if observed[1:] else names[0]
        if len(outcomes) > _MOST_STATES:
            raise LimitError(f"its events can fail in more than {_MOST_STATES:,} combinations")
        if need is not Need.NUMBERS and outcomes != solution.chain.outcomes:
            raise LimitError("it is too large to tell which of its outcomes can occur")
        if len(outcomes) == 1:
            return {term: truth(bool(outcomes[0] >> bit & 1), EVENT) for bit, term in enumerate(observed)}
        chances, bounded = self._probabilities(solution, name, need)
        place = solution.module.gates[0].place
        self.notes |= dict.fromkeys(f"the dynamic module of {name} {why}" for why in bounded.values())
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
        if states and need in (Need.PROOF, Need.FORMULA):  # the provers want states that sum to 1 by their form
            chances[outcomes[0]] = build.complement(build.add(*(chances[outcome] for outcome in outcomes[1:])))
        if need is not Need.FORMULA:
            self.model.for_ranges |= self._for_ranges(solution, chances)
        for outcome, state in by_outcome.items():
            self.model.components[state] = Component(chances[outcome], place, states, solution.chances)
            self.model.solved[state] = solution.not_negative
            if outcome in bounded:
                self.model.bounded[state] = bounded[outcome]
        return {
            term: build.any_of((state for outcome, state in by_outcome.items() if outcome >> bit & 1), EVENT)
            for bit, term in enumerate(observed)
        }

    def _probabilities(self, solution: Solution, name: str, need: Need) -> tuple[dict[int, Term], dict[int, str]]:
        """Of each outcome; and for those that are known to fewer digits than are printed, the reason."""
        if need is Need.LOGIC:
            return dict.fromkeys(solution.outcomes, number(Fraction(1, len(solution.outcomes)))), {}
        if need in (Need.PROOF, Need.FORMULA) or solution.open_numbers:
            try:
                return solution.in_closed_form(), {}
            except LimitError as error:
                if need is Need.FORMULA:
                    raise
                if solution.open_numbers:
                    raise LimitError(f"{error}; give '{solution.open_numbers[0].value}' one value with --set") from None
        found = solution.enclosed(name)
        why = _NONDETERMINISTIC if solution.has_choices and not solution.chain.has(Kind.UNEXPLORED) else _TOO_LARGE
        spans = {outcome: Interval(chance.value.low, chance.value.high) for outcome, chance in found.items()}
        bounded = {outcome: why for outcome, span in spans.items() if span.width * 10**12 > span.high > _NEGLIGIBLE}
        if bounded and solution.has_choices:
            with contextlib.suppress(LimitError):  # unless the choices turn out to change nothing
                return solution.in_closed_form(), {}
        return found, bounded

    def _for_ranges(self, solution: Solution, chances: dict[int, Term]) -> dict[Term, Term]:
        """A closed form with cases has no enclosure over a range that meets more than one of them."""
        with_cases = [outcome for outcome, chance in chances.items() if contains((chance,), Op.IF)]
        if not with_cases or not solution.open_numbers or not self._written.ranges.keys() >= set(solution.open_numbers):
            return {}
        over_paths = solution.over_paths()
        return {chances[outcome]: over_paths[outcome] for outcome in with_cases}


def _simplified(term: Term, args: list[Term]) -> Term:
    return build.simplify(term, args) if args else term


def _follows_from(event: Term, others: set[Term]) -> bool:
    return all(part.args and part.op is not Op.DYNAMIC for part in postorder((event,), others))
