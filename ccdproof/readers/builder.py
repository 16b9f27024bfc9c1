"""Adds definitions to a model, applying `--set` and refusing bad values, the same way for every format."""

from __future__ import annotations

import re
from collections.abc import Iterable, Mapping
from dataclasses import replace
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.basis import Component
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.model import Diagram, Measure, Model, Origin
from ccdproof.core.places import InputError, Place, Source
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, Term, make, truth, variable
from ccdproof.core.theorem import Theorem
from ccdproof.core.units import ANY, BARE, HOURS, RATE, Units, noun, power_of
from ccdproof.core.walk import contains, fold, variables, with_args
from ccdproof.readers.ccd.scope import Entry, Scope
from ccdproof.readers.context import Context
from ccdproof.readers.tables.values import TableValue
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.interval import Interval
from ccdproof.reals.numerals import decimal_text
from ccdproof.reals.signs import Undecided, exact_sign

Range = tuple[Term, Term]
Setting = str | TableValue  # an expression, read where the name is defined; or a value from a table


class _Given(NamedTuple):
    """A setting, as read."""

    value: Term | Range
    origin: Origin
    units: Units


def _has_a_unit(setting: Setting) -> bool:
    return any(word in setting for word in HOURS) if isinstance(setting, str) else bool(setting.units - BARE)


class Builder:
    def __init__(self, settings: Mapping[str, Setting], *, keeps_switches: bool = False) -> None:
        self._keeps_switches = keeps_switches
        self.model = Model()
        self.values = Encloser(self._variable_range)
        self.context = Context(self.model, self.values)
        self.context.has_units = any(map(_has_a_unit, settings.values()))
        self.units: dict[str, Units] = {}  # of parameters, where they have been inferred
        self._written: dict[str, str] = {}
        self.settable: set[str] = set()
        self.shared: dict[str, Entry] = {}  # what several files define as one and the same
        self._settings = settings
        self._grounder = Grounder()
        self._places: dict[str, Place] = {}

    def _variable_range(self, term: Term) -> Interval | None:
        if term not in self.model.ranges:
            return None
        low, high = map(self.values.number, self.model.ranges[term])
        return low.hull(high) if low and high else None

    def _claim_name(self, name: str, place: Place) -> str:
        """A variable is identified by its name, so no two may share one, whatever their scopes."""
        if name in self._places:
            raise InputError(f"'{name}' is already defined, at {self._places[name]}", place)
        if name.startswith("P(") or "[" in name or "#" in name:
            raise InputError(f"'{name}' cannot be a name: '[', '#' and a leading 'P(' are reserved", place)
        self._places[name] = place
        return name

    def finish(self) -> Model:
        """The model, once every file is read: only then is it known which names the givens must avoid."""
        if self.model.dynamic or self.model.dormancy:
            from ccdproof.quantify.dynamic.remarks import remarks
            from ccdproof.readers.dynamic import require_solvable

            require_solvable(self.model)
            asked = [measure.term for measure in self.model.results().values()]
            self.model.notes += [f"{place}: {text}" for place, text in remarks(self.model, asked)]
        self.model.theorems = [self._with_named_givens(theorem) for theorem in self.model.theorems]
        return self.model

    def _with_named_givens(self, theorem: Theorem) -> Theorem:
        """A given is primed until neither the model nor another given has its name."""
        renamed: dict[Term, Term] = {}
        taken: set[str] = set()
        for name, given in theorem.givens.items():
            name = re.sub(r"[\[\]#(]", "_", name)
            while name in self._places or name in taken:
                name += "'"
            taken.add(name)
            renamed[given] = variable(name, given.type)
        if not renamed:
            return theorem
        return replace(
            theorem,
            givens={name: renamed[given] for name, given in theorem.givens.items()},
            assumptions=tuple(a._replace(term=fold(a.term, with_args, renamed)) for a in theorem.assumptions),
            claim=fold(theorem.claim, with_args, renamed),
        )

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

    def _setting(self, name: str, scope: Scope, declared: Units | None) -> _Given | None:
        """`declared` is None for a component."""
        self.settable.add(name)
        value = self._settings.get(name)
        if value is None:
            return None
        if isinstance(value, TableValue):
            value.require_fit(name, declared)
            self.describe(name, self.model.labels.get(name, value.label))
            return _Given(value.term, Origin(value.place, value.text), value.units)
        from ccdproof.readers.ccd.elaborate import Elaborator
        from ccdproof.readers.ccd.parser import parse_expression

        source = Source(f"--set {name}", value)
        node, reader = parse_expression(source), Elaborator(source, self.context)
        ends = node.args if node.kind == "list" and len(node.args) == 2 else (node,)
        terms = [reader.typed(end, scope, NUMBER, f"the value of {name}", evaluated=True) for end in ends]
        if declared is None:
            reader.note_probability(node, scope)
        origin = Origin(Place(source, 0), value)
        return _Given((terms[0], terms[1]) if terms[1:] else terms[0], origin, reader.units_of_all(ends, scope) or ANY)

    def _units_once_set(self, name: str, declared: Units, given: _Given) -> Units:
        """A bare value keeps the parameter's unit."""
        has_one, place = bool(declared - BARE), given.origin.place
        if has_one and given.units - declared:
            was, now = noun(power_of(declared)), noun(power_of(given.units))
            hint = f", which counts {'per hour' if declared == RATE else 'in hours'}" if given.units == BARE else ""
            self.context.warn_of_units(place, f"'{name}' is {was}, but is set to {now}{hint}")
        return declared if has_one and given.units <= BARE else given.units

    def switch(self, name: str, default: bool) -> Term:
        """A house event: a constant, or a variable if the model is only to be written again."""
        self.settable.add(name)
        value = self._settings.get(name, "true" if default else "false")
        if value not in ("true", "false"):
            raise InputError(f"the house event '{name}' can be set to true or false", Place(Source("--set", name), 0))
        if not self._keeps_switches:
            return truth(value == "true", EVENT)
        self.model.switches[variable(name, EVENT)] = value == "true"
        return variable(name, EVENT)

    def _enclosure(self, term: Term, place: Place) -> Interval | None:
        if term.op is not Op.CONST and contains((term,), Op.P, Op.EMPTY, Op.INDEPENDENT):
            raise InputError("this value cannot depend on events; use 'let' or 'measure' for that", place)
        try:
            return self.values.number(self._grounder.ground(term))
        except (UndefinedError, LimitError) as error:
            raise InputError(str(error), place) from None
        except OpenCondition:
            raise InputError("which list this value uses cannot depend on an open parameter", place) from None

    def _ranged(self, name: str, ends: Range, place: Place) -> Term:
        low, high = (self._enclosure(end, place) for end in ends)
        if low is None or high is None or variables(ends, NUMBER):
            raise InputError("the ends of a range must be fixed numbers", place)
        if low.low > high.high:
            raise InputError("this range is empty: its low end is above its high end", place)
        if (low.exact and low == high) or ends[0] is ends[1]:
            return ends[0]
        if low.high > high.low:
            raise InputError("the ends of this range are too close to tell which is lower", place)
        term = variable(name, NUMBER)
        self.model.ranges[term] = (self._grounder.ground(ends[0]), self._grounder.ground(ends[1]))
        return term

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
            term = variable(name, NUMBER)
        else:
            term = self._ranged(name, value, value_place) if isinstance(value, tuple) else value
            if term is not variable(name, NUMBER):
                self._enclosure(term, value_place)
                term = make(Op.PARAM, NUMBER, (term,), name)
        self.model.parameters[name] = term
        return term

    def _compared(self, term: Term, limit: Term, what: str, place: Place) -> int | None:
        """The sign of `term - limit`, exactly for a fixed number; None if open parameters leave it open."""
        value = self._enclosure(term, place)
        if value and (value.exact or not value.holds(limit.value)):
            return int(value.low > limit.value) - int(value.high < limit.value)
        if variables((term,), NUMBER):
            return None
        try:
            return exact_sign(build.sub(self._grounder.ground(term), limit))
        except (UndefinedError, LimitError) as error:
            raise InputError(str(error), place) from None
        except Undecided:
            problem = f"is too close to {limit} to tell on which side it lies" if value else "may have no value"
            raise InputError(f"{what} {problem}; write it in a simpler form", place) from None

    def _is_outside(self, what: str, term: Term, limit: Term, side: int, place: Place) -> bool:
        """Whether the term surely lies below (-1) or above (1) the limit."""
        value = self._enclosure(term, place)
        if value and (value.low >= limit.value if side < 0 else value.high <= limit.value):
            return False
        return self._compared(term, limit, what, place) == side

    def _amount(self, term: Term, place: Place) -> str | None:
        """The value for a message, unless rounding would hide what is wrong with it."""
        value = self._enclosure(term, place)
        text = decimal_text(value.middle, 12) if value and value.has_digits(12) else None
        return None if text == "1" else text

    def _is_a_distribution(self, term: Term) -> bool:
        while term.op is Op.PARAM:
            term = term.args[0]
        return term in self.model.distributions

    def require_probability(self, what: str, term: Term, place: Place) -> None:
        if term.op is Op.CONST and 0 <= term.value.numerator <= term.value.denominator:
            return
        if self._is_a_distribution(term) and self._enclosure(term, place):
            return  # its arguments have been checked; to show that it is exactly 0 or 1 could take very long
        low, high = self.model.ranges.get(term, (term, term))
        if self._is_outside(what, high, ZERO, -1, place) or self._is_outside(what, low, ONE, 1, place):
            amount = self._amount(term, place)
            raise InputError(f"{what} is {f'{amount}, ' if amount else ''}outside [0, 1]", place)

    def require_nonnegative(self, what: str, term: Term, place: Place) -> None:
        if self._is_outside(what, term, ZERO, -1, place):
            raise InputError(f"{what} is negative", place)

    def component(
        self,
        name: str,
        value: Term | Range | None,
        place: Place,
        value_place: Place,
        scope: Scope,
        made_from: tuple[Term, ...] = (),
    ) -> Term:
        event = variable(self._claim_name(name, place), EVENT)
        value = value or (ZERO, ONE)
        if given := self._setting(name, scope, None):
            value, value_place, self.model.origins[name] = given.value, given.origin.place, given.origin
        elif name in self._written:
            self.model.origins[name] = Origin(place, self._written[name])
        for end in value if isinstance(value, tuple) else (value,):
            self.require_probability(f"the probability of '{name}'", end, value_place)
        if isinstance(value, tuple):
            value = self._ranged(f"P({name})", value, value_place)
        self.model.components[event] = Component(value, place, (), () if name in self._settings else made_from)
        return event

    def derived_component(self, name: str, event: Term, place: Place) -> None:
        """A member of a common-cause group, or a component that depends on other events."""
        setting = self._settings.get(self._claim_name(name, place))
        if setting is not None:
            where = setting.place if isinstance(setting, TableValue) else Place(Source("--set", name), 0)
            raise InputError(f"'{name}' is in a common-cause group; give the group's probability a parameter", where)
        self.model.origins[name] = Origin(place, self._written.get(name, ""))
        self.gate(name, event)

    def differs_from_one(self, factors: Iterable[Term]) -> bool:
        """By more than published factors do through rounding."""
        total = self.values.number(build.apply(Op.ADD, NUMBER, list(factors)))
        return bool(total and abs(total.middle - 1) > Fraction(1, 10_000) + total.width)

    def require_frequency(self, term: Term, place: Place) -> None:
        """It may be made of probabilities, as that of an initiating event with a fault tree is."""
        if not contains((term,), Op.P):
            self.require_nonnegative("this frequency", term, place)

    def multi_state(self, name: str, states: Mapping[str, tuple[Term | None, Place]], place: Place) -> tuple[Term, ...]:
        """The events of the states. A state whose probability is None takes the rest."""
        self._claim_name(name, place)
        if len(states) < 2:
            raise InputError("a multi-state component needs at least two states", place)
        known = {label: term for label, (term, _) in states.items() if term is not None}
        if len(known) < len(states) - 1:
            raise InputError("only one state can take the rest", place)
        for label, term in known.items():
            self.require_probability(f"the probability of '{name}.{label}'", term, states[label][1])
        total = build.apply(Op.ADD, NUMBER, list(known.values()))
        events = tuple(variable(self._claim_name(f"{name}.{label}", place), EVENT) for label in states)
        what, has_rest = f"the sum of the states of '{name}'", len(known) < len(states)
        if self._is_outside(what, total, ONE, 1, place) or (
            not has_rest and self._is_outside(what, total, ONE, -1, place)
        ):
            amount = self._amount(total, place) or "something else"
            raise InputError(f"the states of '{name}' must sum to 1, but sum to {amount}", place)
        if not has_rest and self._enclosure(total, place) != Interval.point(1):
            # The first state becomes the rest, so that the engines see states that sum to 1 by their form.
            del known[next(iter(known))]
            if variables((total,), NUMBER):
                self.model.unit_sums[events[0]] = total
        rest = build.complement(build.apply(Op.ADD, NUMBER, list(known.values())))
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
            scope.define(f"{diagram.name}.{name}", meaning, paths[0].place)
            if paths[0].place:
                self._claim_name(f"{diagram.name}.{name}", paths[0].place)
        self.model.diagrams[diagram.name] = diagram
