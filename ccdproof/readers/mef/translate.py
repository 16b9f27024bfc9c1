"""MEF definitions, formulas and expressions to terms."""

from __future__ import annotations

import re
from collections.abc import Generator
from fractions import Fraction
from functools import lru_cache, reduce
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.arithmetic import times
from ccdproof.core.conditions import Rule, Topic
from ccdproof.core.deviates import MEANS
from ccdproof.core.errors import LimitError
from ccdproof.core.model import Call, CommonCause, Origin
from ccdproof.core.names import DEFAULT_MISSION_HOURS, LABEL_OF, MISSION_TIME, UNIT, UNNAMED
from ccdproof.core.terms import EVENT, NUMBER, Op, Term, make, number, truth
from ccdproof.core.units import ANY, Units
from ccdproof.core.walk import recurse
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd.scope import BUILT_IN
from ccdproof.readers.common_cause import define_group
from ccdproof.readers.mef import expressions
from ccdproof.readers.mef.common_cause import total_and_factors
from ccdproof.readers.mef.definitions import EVENT_KINDS, Definition, Definitions, descendants, original_name
from ccdproof.readers.mef.expressions import as_claim, as_number
from ccdproof.readers.mef.xml import Element
from ccdproof.reals.numerals import parse_decimal

_REFERENCES = frozenset(("event", *EVENT_KINDS))
_GATES = ("and", "or", "not", "nand", "nor", "xor", "iff", "imply", "atleast", "cardinality", "constant")
_OPERATORS = expressions.OF_NUMBERS | expressions.OF_CLAIMS
_LONGEST_CYCLE_SHOWN = 12
_TO_HOURS = {"years": Fraction(8760), "years-1": Fraction(1, 8760), "fit": Fraction(1, 10**9)}
Houses = frozenset[tuple[Definition, bool]]


class Walk(NamedTuple):
    """Where a walk along an event tree has got to."""

    houses: Houses = frozenset()
    initiator: str = ""
    states: tuple[tuple[str, str], ...] = ()


class _Formula(NamedTuple):
    element: Element
    container: str
    houses: Houses


class _Expression(NamedTuple):
    element: Element
    container: str
    walk: Walk | None


_Key = tuple[Definition, Houses] | _Formula | _Expression
_Steps = Generator[_Key, Term, Term]
AS_DEFINED: Houses = frozenset()


class Translator:
    def __init__(self, definitions: Definitions, builder: Builder) -> None:
        self._definitions = definitions
        self._builder = builder
        self._memo: dict[_Key, Term] = {}
        self._open: dict[tuple[Definition, Houses], None] = {}
        self._members: dict[Definition, Term] = {}
        self._event_names = {item.name for item in definitions.all if item.kind != "parameter"}
        self._event_names |= builder.model.parameters.keys() & {MISSION_TIME}
        self.inputs: set[Definition] = set()  # what some gate of the same fault tree refers to
        self._noted: set[str] = set()
        self._has_a_test: dict[Definition, bool] = {}
        self._deviates: dict[tuple[Element, Call], Term] = {}  # one is drawn once, however many paths pass it
        self._inlined: list[Definition] = []

    def definition(self, definition: Definition, houses: Houses = AS_DEFINED) -> Term:
        return self._memo.get((definition, houses)) or recurse(self._step, (definition, houses), self._memo)

    def depends_on_the_walk(self, definition: Definition) -> bool:
        """A parameter with a test in it has a value only on a path of an event tree."""
        if definition.kind != "parameter" or not self._definitions.named["define-event-tree"]:
            return False

        def step(parameter: Definition) -> Generator[Definition, bool, bool]:
            self._has_a_test[parameter] = False  # a cycle is reported when it is translated
            for element in descendants(parameter.element.children):
                is_a_test = element.tag.startswith("test-")
                if is_a_test or (
                    element.tag == "parameter" and (yield self._definitions.resolve(element, parameter.container))
                ):
                    return True
            return False

        return recurse(step, definition, self._has_a_test)

    def formula(self, element: Element, walk: Walk) -> Term:
        return recurse(self._step, _Formula(element, "", walk.houses), self._memo)

    def expression(self, element: Element, container: str = "", walk: Walk | None = None) -> Term:
        return recurse(self._step, _Expression(element, container, walk), self._memo)

    def name_of(self, definition: Definition) -> str:
        """MEF lets a parameter share its name with an event; a model does not."""
        clashes = definition.kind == "parameter" and definition.name in self._event_names
        return f"{definition.name}.parameter" if clashes else definition.name

    def _note_once(self, element: Element, message: str, topic: Topic = Topic.GENERAL) -> None:
        if message not in self._noted:
            self._noted.add(message)
            self._builder.warn(element.place, message, topic=topic)

    def _step(self, key: _Key) -> _Steps:
        if isinstance(key, _Formula):
            return self._formula(*key)
        return self._expression(*key) if isinstance(key, _Expression) else self._defined(*key)

    def _defined(self, definition: Definition, houses: Houses) -> _Steps:
        element, container = definition.element, definition.container
        if (definition, houses) in self._open:
            trail = [item.name for item, _ in self._open]
            cycle = [*trail[trail.index(definition.name) :], definition.name]
            if len(cycle) > _LONGEST_CYCLE_SHOWN:
                cycle[_LONGEST_CYCLE_SHOWN - 2 : -2] = [f"({len(cycle) - _LONGEST_CYCLE_SHOWN} more)"]
            element.fail(f"these {definition.kind}s form a cycle: {' -> '.join(cycle)}")
        if definition.kind == "house-event":
            return self._house(definition, houses)
        if definition.group:
            return self._member(definition, definition.group)
        self._open[definition, houses] = None
        if definition.kind == "gate":
            term = yield from self._formula(element.parts(1)[0], container, houses)
        else:
            parts = element.parts(definition.kind == "parameter", 1)
            value = as_number((yield _Expression(parts[0], container, None))) if parts else None
            is_a_deviate = definition.kind == "parameter" and value and parts[0].tag in expressions.DEVIATES
            plain = value.args[0] if is_a_deviate and value else value
            where = (self.name_of(definition), plain, element.place, (parts or [element])[0].place, BUILT_IN)
            if definition.kind == "parameter":
                term = self._builder.parameter(*where, _marked_units(element))
            else:
                term = self._builder.component(*where)
            if not parts and element.tag != "undeclared":
                self._note_once(element, "a basic event without a probability may have any from 0 to 1")
            if definition.kind == "parameter" and value:
                self._note_parameter(definition, value, term)
        del self._open[definition, houses]
        return term

    def _note_parameter(self, definition: Definition, value: Term, term: Term) -> None:
        model, element = self._builder.model, definition.element
        if value in model.deviates and element.children[0].tag in expressions.DEVIATES:
            call = model.deviates.pop(value)  # the parameter itself stands for it
            del model.origins[value.value]
            model.deviates |= {} if self._builder.is_set(term.value) else {term: call}
        if factor := _TO_HOURS.get(element.attributes.get("unit", "")):
            words = f"units are not converted, so '{definition.name}' counts as written; converted, it would be "
            self._builder.warn(
                element.place, words, times(value, number(factor)), " hours" if factor > 1 else " per hour"
            )

    def _deviate(self, element: Element, call: Call) -> Term:
        """A parameter of its own, since each is drawn by itself."""
        self._note_once(element, "each random deviate counts as its mean, except in `uncertainty`", Topic.MEANS)
        model, owner = self._builder.model, next(reversed(self._open), (None,))[0]
        stem = name = f"{owner.name if owner else 'collected'}.deviate"
        while name in model.origins or name in self._event_names:
            name = f"{stem}{len(model.origins)}" if name == stem else f"{name}_"
        term = make(Op.PARAM, NUMBER, (MEANS[call.name](*call.args),), name)
        model.deviates[term], model.origins[name] = call, Origin(element.place, element.tag)
        self._builder.context.locate(term, element.place)
        if call.name == "histogram":
            words = "a bin's second number counts as its weight, as in SCRAM; by the specification's formula its mean "
            self._builder.warn(element.place, words, "would be ", expressions.histogram_as_specified(*call.args))
        return term

    def _house(self, definition: Definition, houses: Houses) -> Term:
        for value in (False, True):
            if (definition, value) in houses:
                return truth(value, EVENT)
        parts = definition.element.parts(0, 1)
        default = house_value(parts[0]) if parts else False
        return self._builder.switch(definition.name, default)

    def _member(self, member: Definition, group: Definition) -> Term:
        if member not in self._members:
            members = [item for item in self._definitions.all if item.group is group]

            def value(element: Element) -> Term:
                term = as_number(self.expression(element, group.container))
                self._builder.require(Rule.PROBABILITY, f"a value of the group {group.name}", term, element.place)
                return term

            total, factors = total_and_factors(group.element, len(members), value)
            model = group.element["model"]
            names = [item.name for item in members]
            is_unnamed = group.element.note(f"attribute {UNNAMED}")
            found = CommonCause("" if is_unnamed else group.name, tuple(names), model, total, factors)
            self._builder.describe(
                found.name, group.element.note("label") if found.name not in self._event_names else ""
            )
            short_names = [original_name(item.element) for item in members]
            for item in members:
                self._builder.describe(item.name, group.element.note(f"attribute {LABEL_OF}{item.element['name']}"))
            events = define_group(self._builder, found, short_names, group.element.place)
            self._members |= dict(zip(members, events, strict=True))
        return self._members[member]

    def _reference(self, element: Element, container: str, houses: Houses) -> tuple[Definition, Houses]:
        target = self._definitions.resolve(element, container)
        if target.kind == "gate" and (
            target.container == container or target.fault_tree == container.partition(".")[0]
        ):
            self.inputs.add(target)
        return target, AS_DEFINED if target.kind == "basic-event" else houses

    def _formula(self, element: Element, container: str, houses: Houses) -> _Steps:
        tag = element.tag
        if tag in _REFERENCES:
            return (yield self._reference(element, container, houses))
        if tag not in _GATES:
            element.refuse("in a formula", (*_GATES, *_REFERENCES))
        if tag == "constant":
            return truth(element.boolean(), EVENT)
        args: dict[_Key, Term] = {}
        for child in element.parts(1) if tag == "not" else element.parts(2) if tag == "imply" else element.parts(1, 0):
            key = (
                self._reference(child, container, houses)
                if child.tag in _REFERENCES
                else _Formula(child, container, houses)
            )
            if key not in args:
                args[key] = self._memo.get(key) or (yield key)
            elif tag in ("and", "or", "nand", "nor"):
                self._builder.warn(child.place, f"'{child['name']}' is repeated in this <{tag}>; it counts once")
            else:
                child.fail(f"'{child['name']}' is repeated in this <{tag}>, where that would change the meaning")
        return _gate(element, list(args.values()))

    def _expression(self, element: Element, container: str, walk: Walk | None) -> _Steps:
        tag = element.tag
        if tag == "parameter":
            target = self._definitions.resolve(element, container)
            if element.attributes.get("unit") not in (None, target.element.attributes.get("unit")):
                element.fail(f"'{target.name}' is not defined with the unit '{element['unit']}'")
            if walk is None or not self.depends_on_the_walk(target):
                return (yield target, AS_DEFINED)
            if target in self._inlined:
                element.fail(
                    f"these parameters form a cycle: {' -> '.join(item.name for item in (*self._inlined, target))}"
                )
            self._inlined.append(target)
            term = yield _Expression(target.element.parts(1)[0], target.container, walk)
            self._inlined.pop()
            return as_number(term)
        if tag == "constant":
            return truth(element.boolean())
        if tag in ("float", "int", "bool", "system-mission-time") or tag.startswith("test-"):
            element.parts(0)
            return self._leaf(element, walk)
        args: list[Term] = []
        for child in _operands(element):
            args.append((yield _Expression(child, container, walk)))
        numbers = list(map(as_number, args))
        try:
            if tag in ("ite", "switch"):
                return expressions.switch(*args)
            if tag in expressions.OF_CLAIMS:
                return expressions.OF_CLAIMS[tag][2](*map(as_claim, args))
            if call := expressions.deviate(tag, numbers):
                if (element, call) not in self._deviates:
                    self._deviates[element, call] = self._deviate(element, call)
                return self._deviates[element, call]
            term = expressions.OF_NUMBERS[tag][2](*numbers)
            if term.op is Op.LAW:
                self._builder.context.locate(term, element.place)
            return term
        except LimitError as error:
            element.fail(str(error))

    def _leaf(self, element: Element, walk: Walk | None) -> Term:
        if element.tag == "bool":
            return truth(element.boolean())
        if element.tag == "system-mission-time":
            if element.attributes.get("unit", "hours") != "hours":
                element.fail(f"the mission time is in hours; the unit '{element['unit']}' is not supported")
            return self._builder.use_mission_time(DEFAULT_MISSION_HOURS, element.place)
        if element.tag in ("float", "int"):
            return _literal(element)
        if walk is None or element.tag not in ("test-initiating-event", "test-functional-event"):
            element.refuse("outside an event tree's instructions")
        if element.tag == "test-initiating-event":
            return truth(element["name"] == walk.initiator)
        return truth(dict(walk.states).get(element["name"]) == element["state"])


def _marked_units(parameter: Element) -> Units:
    """Only those that `convert` wrote: the format's own `unit` does not say what the value is in once it is used."""
    power = parameter.note(f"attribute {UNIT}")
    return frozenset({Fraction(power)}) if re.fullmatch(r"-?[1-9](/[1-9])?", power) else ANY


def house_setting(setting: Element, definitions: Definitions) -> tuple[Definition, bool]:
    reference = Element("house-event", {"name": setting["name"]}, setting.source, setting.offset)
    return definitions.resolve(reference, ""), house_value(setting.parts(1)[0])


def house_value(element: Element) -> bool:
    if element.tag not in ("constant", "bool"):
        element.refuse("as a house event's value")
    return element.boolean()


def _literal(element: Element) -> Term:
    try:
        term = _number(element["value"])
    except ValueError:
        hint = "; write a decimal point, not a comma" if "," in element["value"] else ""
        element.fail(f"'{element['value'][:40]}' is not a number{hint}")
    except LimitError as error:
        element.fail(str(error))
    if element.tag == "int" and term.value.denominator != 1:
        element.fail(f"'{element['value']}' is not a whole number")
    return term


@lru_cache(maxsize=4096)
def _number(text: str) -> Term:
    return number(parse_decimal(text))


def _operands(element: Element) -> list[Element]:
    """An operator's arguments, with those of its `<case>` or `<bin>` pairs spliced in."""
    tag = element.tag
    if tag == "ite":
        return element.parts(3)
    if tag in ("switch", "histogram"):
        parts = element.parts(1 if tag == "switch" else 2, 0)
        pairs, wanted = (parts[:-1], "case") if tag == "switch" else (parts[1:], "bin")
        for pair in pairs:
            if pair.tag != wanted:
                pair.refuse(f"here in <{tag}>, which wants a <{wanted}>")
        spliced = [child for pair in pairs for child in pair.parts(2)]
        return [*spliced, parts[-1]] if tag == "switch" else [parts[0], *spliced]
    if tag in expressions.DEVIATES:
        return element.parts(2, 2 + (tag == "lognormal-deviate"))
    if tag not in _OPERATORS:
        element.refuse("in an expression", (*_OPERATORS, *expressions.DEVIATES))
    if tag == "periodic-test" and len(element.children) not in (4, 5, 11):
        element.fail(f"<periodic-test> takes 4, 5 or 11 arguments, not {len(element.children)}")
    return element.parts(*_OPERATORS[tag][:2])


def _gate(element: Element, args: list[Term]) -> Term:
    tag = element.tag
    if tag in ("and", "or", "nand", "nor"):
        gate = build.apply(Op.AND if tag.endswith("and") else Op.OR, EVENT, args)
        return build.negate(gate) if tag[0] == "n" else gate
    if tag == "not":
        return build.negate(args[0])
    if tag == "imply":
        return build.implies(*args)
    if tag in ("xor", "iff"):
        odd = reduce(lambda a, b: make(Op.VOTE, EVENT, (a, b), (1, 1)), args[1:], args[0])
        return odd if tag == "xor" or len(args) % 2 else build.negate(odd)
    fewest, most = element.count("min"), element.count("max") if tag == "cardinality" else len(args)
    if fewest > min(most, len(args)):
        element.fail(f"<{tag}> asks for at least {fewest} of at most {min(most, len(args))} arguments")
    return build.vote(fewest, most, args)
