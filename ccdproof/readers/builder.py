"""Adds definitions to a model, the same way for every format. `--set` replaces a definition; no value is computed."""

from __future__ import annotations

import re
from collections.abc import Callable, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.arithmetic import plus
from ccdproof.core.basis import Component
from ccdproof.core.conditions import Condition, Note, Rule, Topic
from ccdproof.core.model import Diagram, Measure, Model, Origin
from ccdproof.core.names import MISSION_TIME, is_reserved
from ccdproof.core.places import InputError, Place, Source
from ccdproof.core.terms import (
    EVENT,
    NUMBER,
    ONE,
    TRUE,
    ZERO,
    Op,
    Role,
    Term,
    chance_of,
    declared,
    make,
    number,
    truth,
    variable,
)
from ccdproof.core.theorem import Theorem
from ccdproof.core.units import ANY, BARE, RATE, UNIT_CONSTANTS, Units, noun, power_of
from ccdproof.core.walk import fold, postorder, with_args
from ccdproof.readers.ccd.scope import BUILT_IN, Entry, Scope
from ccdproof.readers.context import Context
from ccdproof.readers.tables.values import TableValue, Unreadable

Range = tuple[Term, Term]
Setting = str | TableValue | Unreadable  # an expression, read where the name is defined; or a row of a table


Truth = Callable[[Model, Term], bool | None]
_OF_SUMS = (Rule.EXACTLY_ONE, Rule.ABOUT_ONE)


class _Given(NamedTuple):
    """A setting, as read."""

    value: Term | Range
    origin: Origin
    units: Units


def _has_a_unit(setting: Setting) -> bool:
    if isinstance(setting, str):
        return any(word in setting for word in UNIT_CONSTANTS)
    return isinstance(setting, TableValue) and setting.power != 0


class Builder:
    """`truth` settles a claim on the model's parameters, and `mission_time` is its value if no setting gives one."""

    def __init__(
        self,
        settings: Mapping[str, Setting],
        truth: Truth,
        *,
        keeps_switches: bool = False,
        mission_time: Term | None = None,
    ) -> None:
        self._keeps_switches = keeps_switches
        self._truth = truth
        self.model = Model()
        self.context = Context(self.model)
        self.context.has_units = any(map(_has_a_unit, settings.values()))
        self.units: dict[str, Units] = {}  # of parameters, where they have been inferred
        self._written: dict[str, str] = {}
        self._noted: set[Note] = set()
        self.settable: set[str] = set()
        self._settings = settings
        self._places: dict[str, Place] = {}
        self._mission: Entry | None = None  # which all the files that have a mission time share
        self.default_mission = mission_time
        self.needed_mission: tuple[Term, Place] | None = None  # the default of the first file that uses it

    def _claim_name(self, name: str, place: Place) -> str:
        """Results are listed by name, so no two things may share one, whatever their scopes."""
        if name in self._places:
            raise InputError(f"'{name}' is already defined, at {self._places[name]}", place)
        if is_reserved(name):
            raise InputError(f"'{name}' cannot be a name: '[', '#' and a leading 'P(' are reserved", place)
        self._places[name] = place
        return name

    def finish(self) -> Model:
        """The model, once every file is read: only then is it known which names the givens must avoid."""
        self.model.theorems = [self._with_named_givens(theorem) for theorem in self.model.theorems]
        return self.model

    def _with_named_givens(self, theorem: Theorem) -> Theorem:
        """So that a counterexample can be read, a given is primed until nothing else has its name."""
        renamed: dict[Term, Term] = {}
        taken: set[str] = set()
        for name, given in theorem.givens.items():
            name = re.sub(r"[\[\]#(]", "_", name)
            while name in self._places or name in taken:
                name += "'"
            taken.add(name)
            renamed[given] = variable(name, given.type, Role.GIVEN)
        if all(given is named for given, named in renamed.items()):
            return theorem
        givens = {name: renamed[given] for name, given in theorem.givens.items()}
        return replace(theorem.rewritten(lambda term: fold(term, with_args, renamed)), givens=givens)

    def mission_time(self, default: int, place: Place, scope: Scope) -> None:
        """Brings the parameter into a file's scope."""
        if MISSION_TIME not in self.model.parameters:
            self.default_mission = self.default_mission or number(default)
            time = self.parameter(MISSION_TIME, self.default_mission, place, place, BUILT_IN)
            self.require(Rule.NOT_NEGATIVE, "the mission time", time, place)
        self._mission = self._mission or Entry(self.model.parameters[MISSION_TIME], None, ANY)
        scope.entries[MISSION_TIME] = self._mission

    def use_mission_time(self, default: int, place: Place) -> Term:
        """Each format has its own default, and none may win by the order of the files."""
        if self.default_mission and not self.is_set(MISSION_TIME):
            first, at = self.needed_mission = self.needed_mission or (number(default), place)
            if first is not number(default):
                both = f"is {default} by default here, but {first} at {at}"
                raise InputError(f"the mission time {both}; give both files one with --set {MISSION_TIME}=TIME", place)
        return self.model.parameters[MISSION_TIME]

    def require(self, rule: Rule, subject: str, term: Term, place: Place) -> None:
        """Leaves it to `semantics/` to see that the number keeps the rule."""
        is_plain = term.op is Op.CONST and rule not in _OF_SUMS and 0 <= term.value.numerator <= term.value.denominator
        if not is_plain:
            self.model.conditions.append(Condition(rule, term, subject, self.context.site(place)))

    def warn(self, place: Place | None, *words: str | Term, topic: Topic = Topic.GENERAL, when: Term = TRUE) -> None:
        """A term among the words stands for its value."""
        self.model.remarks.append(Note(place, words, topic, when))

    def add_notes(self, notes: Sequence[Note]) -> None:
        """Those on a whole table come with each of its values, and are kept once."""
        self.model.remarks += [note for note in notes if note not in self._noted]
        self._noted.update(notes)

    def chooses_paths(self, condition: Term, place: Place) -> bool:
        """Whether a condition in an event tree holds. Its parameters can then no longer vary."""
        if condition.op is Op.CONST:
            return bool(condition.value)
        if (holds := self._truth(self.model, condition)) is None:
            raise InputError("this condition depends on an open parameter", place)
        for parameter in (part for part in postorder((condition,)) if part.op in (Op.PARAM, Op.VAR)):
            self.model.frozen.setdefault(parameter, f"it chooses an event tree's paths at {place}")
        return holds

    def is_set(self, name: str) -> bool:
        return name in self._settings

    def describe(self, name: str, label: str, written: str = "", units: Units | None = None) -> None:
        """What the report says of an input or a result, beside its value."""
        if label:
            self.model.labels[name] = label
        if written:
            self._written[name] = written
        if units and power_of(units):
            self.model.units[name] = power_of(units)
            self.context.has_units = True

    def _setting(self, name: str, scope: Scope, own: Units | None) -> _Given | None:
        """`own` is None for a component."""
        self.settable.add(name)
        value = self._settings.get(name)
        if value is None:
            return None
        if isinstance(value, Unreadable):
            raise value.error
        if isinstance(value, TableValue):
            value = value.fitted(name, own)
            self.add_notes(value.notes)
            self.describe(name, self.model.labels.get(name, value.label))
            return _Given(number(value.value), value.origin, value.units)
        from ccdproof.readers.ccd.elaborate import Elaborator
        from ccdproof.readers.ccd.parser import parse_expression

        source = Source(f"--set {name}", value)
        node, reader = parse_expression(source), Elaborator(source, self.context)
        ends = node.args if node.kind == "list" and len(node.args) == 2 else (node,)
        terms = [reader.typed(end, scope, NUMBER, f"the value of {name}") for end in ends]
        if own is None:
            reader.note_probability(node, scope)
        origin = Origin(Place(source, 0), value)
        return _Given((terms[0], terms[1]) if terms[1:] else terms[0], origin, reader.units_of_all(ends, scope) or ANY)

    def _units_once_set(self, name: str, own: Units, given: _Given) -> Units:
        """A bare value keeps the parameter's unit."""
        has_one, place = bool(own - BARE), given.origin.place
        if has_one and given.units - own:
            was, now = noun(power_of(own)), noun(power_of(given.units))
            hint = f", which counts {'per hour' if own == RATE else 'in hours'}" if given.units == BARE else ""
            self.context.warn_of_units(place, f"'{name}' is {was}, but is set to {now}{hint}")
        return own if has_one and given.units <= BARE else given.units

    def switch(self, name: str, default: bool) -> Term:
        """A house event: a constant, or a variable if the model is only to be written again."""
        self.settable.add(name)
        value = self._settings.get(name, "true" if default else "false")
        if value not in ("true", "false"):
            raise InputError(f"the house event '{name}' can be set to true or false", Place(Source("--set", name), 0))
        if not self._keeps_switches:
            return truth(value == "true", EVENT)
        self.model.switches[declared(name, EVENT)] = value == "true"
        return declared(name, EVENT)

    def _ranged(self, name: Term, ends: Range, place: Place) -> Term:
        self.model.ranges[name] = ends
        self.model.sites[name] = self.context.site(place)
        self.require(Rule.INPUT, "this range", name, place)
        return name

    def parameter(
        self,
        name: str,
        value: Term | Range | None,
        place: Place,
        value_place: Place,
        scope: Scope,
        units: Units | None = ANY,
    ) -> Term:
        self._claim_name(name, place)
        self.model.origins[name] = Origin(place, self._written.get(name, ""))
        if given := self._setting(name, scope, units or ANY):
            value, value_place, units = given.value, given.origin.place, self._units_once_set(name, units or ANY, given)
            self.model.origins[name] = given.origin
        if units is not None:
            self.units[name] = units
            self.describe(name, "", units=units)
        if value is None:
            term = declared(name, NUMBER)
        elif isinstance(value, tuple):
            for end in value:
                self.require(Rule.INPUT, "this end", end, value_place)
            term = self._ranged(declared(name, NUMBER), value, value_place)
        else:
            term = make(Op.PARAM, NUMBER, (value,), name)
            self.model.sites[term] = self.context.site(value_place)
            self.require(Rule.INPUT, f"the value of '{name}'", term, value_place)
        self.model.parameters[name] = term
        return term

    def component(
        self,
        name: str,
        value: Term | Range | None,
        place: Place,
        value_place: Place,
        scope: Scope,
        made_from: tuple[Term, ...] = (),
    ) -> Term:
        event = declared(self._claim_name(name, place), EVENT)
        value = value or (ZERO, ONE)
        if given := self._setting(name, scope, None):
            value, value_place, self.model.origins[name] = given.value, given.origin.place, given.origin
        elif name in self._written:
            self.model.origins[name] = Origin(place, self._written[name])
        for end in value if isinstance(value, tuple) else (value,):
            self.require(Rule.PROBABILITY, f"the probability of '{name}'", end, value_place)
        if isinstance(value, tuple):
            value = self._ranged(chance_of(name), value, value_place)
        self.model.components[event] = Component(value, place, (), () if name in self._settings else made_from)
        return event

    def derived_component(self, name: str, event: Term, place: Place) -> None:
        """A member of a common-cause group, or a component that depends on other events."""
        setting = self._settings.get(self._claim_name(name, place))
        if setting is not None:
            where = Place(Source("--set", name), 0) if isinstance(setting, str) else setting.place
            raise InputError(f"'{name}' is in a common-cause group; give the group's probability a parameter", where)
        self.model.origins[name] = Origin(place, self._written.get(name, ""))
        self.gate(name, event)

    def multi_state(self, name: str, states: Mapping[str, tuple[Term | None, Place]], place: Place) -> tuple[Term, ...]:
        """The events of the states. A state whose probability is None takes the rest."""
        self._claim_name(name, place)
        if len(states) < 2:
            raise InputError("a multi-state component needs at least two states", place)
        known = {label: term for label, (term, _) in states.items() if term is not None}
        if len(known) < len(states) - 1:
            raise InputError("only one state can take the rest", place)
        for label, term in known.items():
            self.require(Rule.PROBABILITY, f"the probability of '{name}.{label}'", term, states[label][1])
        total, has_rest = plus(*known.values()), len(known) < len(states)
        self.require(Rule.AT_MOST_ONE if has_rest else Rule.EXACTLY_ONE, f"the states of '{name}'", total, place)
        events = tuple(
            variable(self._claim_name(f"{name}.{label}", place), EVENT, Role.STATE, name) for label in states
        )
        if not has_rest:
            self.model.unit_sums[events[0]] = total
        rest = build.complement(total)
        for event, (label, (_, at)) in zip(events, states.items(), strict=True):
            self.model.components[event] = Component(known.get(label, rest), at, events)
        self.gate(name, build.negate(events[0]))
        return events

    def gate(self, name: str, event: Term) -> None:
        self.model.gates[name] = event

    def top(self, name: str, measure: Measure) -> None:
        self.measure(name, measure)
        self.model.tops[name] = self.model.measures.pop(name)

    def measure(self, name: str, measure: Measure) -> None:
        if measure.place:
            self._claim_name(name, measure.place)
        self.model.measures[name] = measure

    def diagram(self, diagram: Diagram, scope: Scope) -> None:
        scope.define(diagram.name, diagram, diagram.place)
        if diagram.name in self.model.diagrams:
            first = self.model.diagrams[diagram.name].place
            raise InputError(f"the diagram '{diagram.name}' is already defined, at {first}", diagram.place)
        for name, paths in diagram.consequences.items():
            meaning = diagram.value(name) if diagram.weighted else diagram.event(name)
            owned = make(Op.CONSEQUENCE, meaning.type, (meaning,), diagram.name)
            scope.define(f"{diagram.name}.{name}", owned, paths[0].place)
            if paths[0].place:
                self._claim_name(f"{diagram.name}.{name}", paths[0].place)
        self.model.diagrams[diagram.name] = diagram
