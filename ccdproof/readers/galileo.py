"""Dynamic fault trees in the Galileo format, as Storm reads it."""

from __future__ import annotations

import re
from collections.abc import Generator
from typing import NamedTuple, NoReturn

from ccdproof.core import build, dynamics
from ccdproof.core.conditions import Rule
from ccdproof.core.errors import LimitError
from ccdproof.core.lifetimes import Law
from ccdproof.core.model import Measure
from ccdproof.core.names import GALILEO_GATES
from ccdproof.core.places import InputError, Place, Source, suggestion
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.core.units import ANY
from ccdproof.core.walk import recurse
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd.elaborate import Elaborator
from ccdproof.readers.ccd.parser import parse_expression
from ccdproof.readers.ccd.scope import BUILT_IN, Scope
from ccdproof.readers.dynamic import add_gate
from ccdproof.reals.numerals import parse_decimal

_TOKEN = re.compile(
    r"""\s+ | //[^\n]* | /\*.*?\*/
    | (?P<end>;) | ["“](?P<quoted>[^"“”\n]*)["”] | (?P<word>(?:(?<!<)\s*=\s*|(?!//|/\*)[^\s;"“”])+) | (?P<other>.)""",
    re.VERBOSE | re.DOTALL,
)
_DEFAULT_MISSION_TIME = 1
_VOTE = re.compile(r"vot(\d{1,6})|(\d{1,6})of(\d{1,6})")
_INCLUSIVE = {"pand-incl": "pand", "pand<=": "pand", "por-incl": "por", "por<=": "por"}
_KINDS = {word: kind for kind, word in GALILEO_GATES.items()} | dict.fromkeys(("csp", "hsp", "spare"), dynamics.SPARE)
_NEUTRAL = {"cov": ONE, "repl": ONE, "phases": ONE}  # attributes that are supported only where they change nothing
_UNSUPPORTED = {
    "cov": "imperfect coverage",
    "res": "restoration",
    "repl": "replication",
    "repair": "repair",
    "interval": "inspection",
    "phases": "an Erlang lifetime",
    **dict.fromkeys(("shape", "rate"), "a Weibull lifetime"),
    **dict.fromkeys(("mean", "stddev"), "a lognormal lifetime"),
}


class _Word(NamedTuple):
    text: str
    place: Place
    is_quoted: bool

    def fail(self, message: str) -> NoReturn:
        raise InputError(message, self.place)


def read_galileo(source: Source, builder: Builder, scope: Scope) -> None:
    _Reader(source, builder, scope).read()


def _statements(source: Source) -> list[list[_Word]]:
    statements: list[list[_Word]] = [[]]
    for match in _TOKEN.finditer(source.text):
        place = Place(source, match.start())
        if match.lastgroup == "other":
            raise InputError("this name or comment is not closed", place)
        if match.lastgroup == "end":
            statements.append([])
        elif match.lastgroup:
            text = match["quoted"] if match.lastgroup == "quoted" else "".join(match["word"].split())
            statements[-1].append(_Word(text, place, match.lastgroup == "quoted"))
    if statements[-1]:
        statements[-1][0].fail("this statement does not end in ';'")
    return [words for words in statements if words]


class _Reader:
    def __init__(self, source: Source, builder: Builder, scope: Scope) -> None:
        self._source = source
        self._builder = builder
        self._model = builder.model
        self._scope = scope
        self._elements: dict[str, list[_Word]] = {}
        self._terms: dict[str, Term] = {}
        self._open: dict[str, None] = {}
        self._parameters = Scope(BUILT_IN)

    def read(self) -> None:
        builder, start, tops = self._builder, Place(self._source, 0), []
        builder.mission_time(_DEFAULT_MISSION_TIME, start, self._scope)
        for name, *rest in _statements(self._source):
            if not rest or (name.text in ("toplevel", "param") and not name.is_quoted and rest[1:]):
                name.fail(
                    f"'{name.text}' needs {'one name' if rest else 'a gate or attributes'}; is a ';' missing or stray?"
                )
            if name.text == "toplevel" and not name.is_quoted:
                tops.append(rest[0])
            elif name.text == "param" and not name.is_quoted:
                term = builder.parameter(rest[0].text, None, rest[0].place, rest[0].place, BUILT_IN)
                for scope in (self._scope, self._parameters):
                    scope.define(rest[0].text, term, rest[0].place, ANY)
            elif (first := self._elements.setdefault(name.text, [name, *rest])[0]) is not name:
                name.fail(f"'{name.text}' is already defined, at {first.place}")
        if len(tops) != 1:
            raise InputError("a Galileo file has one 'toplevel' line", tops[1].place if tops else start)
        for name_text in self._elements:
            recurse(self._element, name_text, self._terms)
        if self._is_a_constraint(tops[0]):
            tops[0].fail(f"'{tops[0].text}' never fails, so it cannot be the top event")
        top = self._terms[tops[0].text]
        if tops[0].text in self._model.tops:
            tops[0].fail(f"'{tops[0].text}' is already defined, at {self._model.tops[tops[0].text].place}")
        builder.gate(tops[0].text, top)
        self._model.tops[tops[0].text] = Measure(build.probability(top), tops[0].place)
        self._note_dormancies()
        for event in set(self._terms.values()) - dynamics.wakers(self._model.dynamic).keys():
            self._model.dormancy.pop(event, None)  # the format gives every basic event one

    def _type(self, reference: _Word) -> str:
        if reference.text not in self._elements:
            reference.fail(f"'{reference.text}' is not defined{suggestion(reference.text, self._elements)}")
        word = self._elements[reference.text][1].text.lower()
        return "fdep" if word.startswith("pdep=") else _INCLUSIVE.get(word, word)

    def _is_a_constraint(self, reference: _Word) -> bool:
        return _KINDS.get(self._type(reference)) in dynamics.CONSTRAINTS

    def _element(self, text: str) -> Generator[str, Term, Term]:
        name, written, *children = self._elements[text]
        type_ = self._type(name)
        if "=" in type_:
            term = self._basic_event(name, [written, *children])
        else:
            if type_ not in ("and", "or", *_KINDS) and not _VOTE.fullmatch(type_):
                written.fail(f"the gate '{written.text}' is not supported{suggestion(type_, ('and', 'or', *_KINDS))}")
            if text in self._open:
                trail = list(self._open)
                name.fail(f"these gates form a cycle: {' -> '.join([*trail[trail.index(text) :], text][-12:])}")
            self._open[text] = None
            inputs = []
            for child in children:
                if not self._is_a_constraint(child):  # whose output is only there to hang it in the tree
                    inputs.append((yield child.text))
                elif type_ not in ("and", "or"):
                    child.fail(f"'{child.text}' never fails, so only an 'and' or an 'or' can have it as an input")
            del self._open[text]
            term = self._gate(name, written, inputs)
        if not self._is_a_constraint(name):
            self._scope.define(text, term, name.place)
            if "=" not in type_:
                self._builder.gate(text, term)
        return term

    def _gate(self, name: _Word, written: _Word, inputs: list[Term]) -> Term:
        type_ = self._type(name)
        if not inputs:
            name.fail(f"the gate '{name.text}' has no input that can fail")
        if type_ in ("and", "or"):
            return build.apply(Op.AND if type_ == "and" else Op.OR, EVENT, inputs)
        if vote := _VOTE.fullmatch(type_):
            count = int(vote[1] or vote[2])
            if int(vote[3] or len(inputs)) != len(inputs) or not 0 < count <= len(inputs):
                written.fail(f"'{written.text}' does not fit the gate's {len(inputs)} inputs")
            return build.vote(count, len(inputs), inputs)
        kind, probability = _KINDS[type_], ONE
        if kind == dynamics.SPARE and dynamics.dynamic_gate(kind, inputs) in self._terms.values():
            name.fail("this spare gate has the same primary as another")
        if written.text.lower().startswith("pdep="):
            probability = self._value(written)
            self._builder.require(Rule.PROBABILITY, "this dependency's probability", probability, written.place)
        return add_gate(self._model, kind, inputs, name.place, probability)

    def _value(self, attribute: _Word) -> Term:
        text = attribute.text.partition("=")[2]
        try:
            try:
                return number(parse_decimal(text))
            except ValueError:
                source = Source(self._source.name, text)
                reader = Elaborator(source, self._builder.context)
                return reader.typed(parse_expression(source), self._parameters, NUMBER, "it")
        except (InputError, LimitError) as error:
            cause = "write a decimal point, not a comma" if "," in text else getattr(error, "message", str(error))
            attribute.fail(f"'{text[:40]}' is not a number: {cause}")

    def _basic_event(self, name: _Word, attributes: list[_Word]) -> Term:
        values: dict[str, Term] = {}
        for attribute in attributes:
            key = attribute.text.partition("=")[0].lower()
            if "=" not in attribute.text or key in values:
                attribute.fail(f"'{attribute.text}' is not a new attribute of '{name.text}'; is a ';' missing?")
            if key not in ("lambda", "prob", "dorm") and (
                key not in _NEUTRAL or self._value(attribute) is not _NEUTRAL[key]
            ):
                what = f", for {_UNSUPPORTED[key]}," if key in _UNSUPPORTED else ""
                attribute.fail(
                    f"the attribute '{key}'{what} is not supported{suggestion(key, ('lambda', 'prob', 'dorm'))}"
                )
            values[key] = self._value(attribute)
            self._builder.require(Rule.NOT_NEGATIVE, f"'{key}'", values[key], attribute.place)
        if ("lambda" in values) == ("prob" in values):
            name.fail(f"'{name.text}' needs either 'lambda' or 'prob'")
        probability = values.get("prob") or Law.EXPONENTIAL(
            values["lambda"], self._builder.use_mission_time(_DEFAULT_MISSION_TIME, name.place)
        )
        self._builder.describe(name.text, "", " ".join(attribute.text for attribute in attributes))
        event = self._builder.component(name.text, probability, name.place, attributes[0].place, BUILT_IN)
        self._model.dormancy[event] = values.get("dorm", ONE)
        return event

    def _note_dormancies(self) -> None:
        """Where tools part ways, or the file may not mean what it says."""
        model, standby = self._model, dynamics.on_standby(self._model.dynamic)
        for text, (name, written, *_) in self._elements.items():
            term, dormancy = self._terms[text], model.dormancy.get(self._terms[text], ONE)
            if "=" in self._type(name) and term in standby and dormancy is not ONE:
                if any(word.text.lower().startswith("prob=") for word in self._elements[text]):
                    name.fail("'dorm' is not supported beside 'prob' in a spare, since tools do not agree on it")
                if dormancy.op is Op.CONST and dormancy.value > 1:
                    self._builder.warn(name.place, f"'{text}' has a 'dorm' above 1, so it ages faster on standby")
            usual = {"csp": ZERO, "hsp": ONE}.get(written.text.lower())
            spares = (member for unit in term.args[1:] for member in dynamics.standby_members(unit))
            if usual and (odd := next((s for s in spares if model.dormancy.get(s, usual) is not usual), None)):
                self._builder.warn(
                    name.place, f"'{odd.value}' ages as its 'dorm' says, or 1, although '{text}' is a {written.text}"
                )
