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
from ccdproof.core.walk import postorder, recurse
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
_EXCLUSIVE = {"pand-excl": "pand", "pand<": "pand", "por-excl": "por", "por<": "por"}
_KINDS = {word: kind for kind, word in GALILEO_GATES.items()} | dict.fromkeys(("csp", "hsp", "spare"), dynamics.SPARE)
_ATTRIBUTES = ("lambda", "prob", "dorm", "phases")
_NEUTRAL = {"cov": ONE, "repl": ONE, "res": ZERO, "repair": ZERO}  # supported only where they change nothing
_MOST_PHASES = 100
_UNSUPPORTED = {
    "cov": "imperfect coverage",
    "res": "restoration",
    "repl": "replication",
    "repair": "repair",
    "interval": "inspection",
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
        self._phases: dict[Term, list[Term]] = {}  # the components of each basic event; an Erlang one has several
        self._at_start: set[Term] = set()  # the components that may have failed from the start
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
        self._refuse_ties()
        self._check_dormancies()
        self._note_erlang_lifetimes()
        components = {component for phases in self._phases.values() for component in phases}
        for event in components - dynamics.wakers(self._model.dynamic).keys():
            self._model.dormancy.pop(event, None)  # the format gives every basic event one

    def _type(self, reference: _Word) -> str:
        if reference.text not in self._elements:
            reference.fail(f"'{reference.text}' is not defined{suggestion(reference.text, self._elements)}")
        word = self._elements[reference.text][1].text.lower()
        return "fdep" if word.startswith("pdep=") else (_INCLUSIVE | _EXCLUSIVE).get(word, word)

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
                if self._is_a_constraint(child):
                    self._leave_out(child, name)
                else:
                    inputs.append((yield child.text))
            del self._open[text]
            term = self._gate(name, written, inputs, len(children))
        if not self._is_a_constraint(name):
            self._scope.define(text, term, name.place)
            if term.op is not Op.VAR or "=" not in type_:
                self._builder.gate(text, term)
        return term

    def _leave_out(self, constraint: _Word, gate: _Word) -> None:
        """A constraint has an output only so that it can be hung in the tree, as is usual for a dependency."""
        if self._is_a_constraint(gate):
            constraint.fail(f"'{constraint.text}' never fails, so it cannot be an input of '{gate.text}'")
        kind = _KINDS[self._type(constraint)]
        if kind != dynamics.DEPENDENCY or self._type(gate) not in ("and", "or"):
            other_reading = "; DFTCalc reads a 'seq' there as an AND of its inputs" * (kind == dynamics.SEQUENCE)
            self._builder.warn(
                constraint.place,
                f"the {self._type(constraint)} '{constraint.text}' never fails, "
                f"so it is left out of the inputs of '{gate.text}'{other_reading}",
            )

    def _gate(self, name: _Word, written: _Word, inputs: list[Term], listed: int) -> Term:
        """`listed` counts the constraints among its inputs too."""
        type_ = self._type(name)
        if not inputs:
            name.fail(f"the gate '{name.text}' has no input that can fail")
        if type_ in ("and", "or"):
            return build.apply(Op.AND if type_ == "and" else Op.OR, EVENT, inputs)
        if vote := _VOTE.fullmatch(type_):
            count = int(vote[1] or vote[2])
            if int(vote[3] or listed) != listed:
                written.fail(f"'{written.text}' does not fit the gate's {listed} inputs")
            if not 0 < count <= len(inputs):
                written.fail(f"'{written.text}' does not fit the gate's {len(inputs)} inputs that can fail")
            return build.vote(count, len(inputs), inputs)
        kind, probability = _KINDS[type_], ONE
        if kind == dynamics.DEPENDENCY:
            inputs = [inputs[0], *(phase for event in inputs[1:] for phase in self._phases.get(event, (event,)))]
        if written.text.lower().startswith("pdep="):
            probability = self._value(written)
            self._builder.require(Rule.PROBABILITY, "this dependency's probability", probability, written.place)
        term = add_gate(self._model, kind, inputs, name.place, probability)
        if kind == dynamics.SPARE and term in self._terms.values():
            name.fail("this spare gate has the same primary as another")
        return term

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
            if key not in _ATTRIBUTES and (key not in _NEUTRAL or self._value(attribute) is not _NEUTRAL[key]):
                what = f", for {_UNSUPPORTED[key]}," if key in _UNSUPPORTED else ""
                attribute.fail(f"the attribute '{key}'{what} is not supported{suggestion(key, _ATTRIBUTES)}")
            values[key] = self._value(attribute)
            self._builder.require(Rule.NOT_NEGATIVE, f"'{key}'", values[key], attribute.place)
        if ("lambda" in values) == ("prob" in values):
            name.fail(f"'{name.text}' needs either 'lambda' or 'prob'")
        probability = values.get("prob") or Law.EXPONENTIAL(
            values["lambda"], self._builder.use_mission_time(_DEFAULT_MISSION_TIME, name.place)
        )
        phases = []
        for text in self._phase_names(name, values):
            self._builder.describe(text, "", " ".join(attribute.text for attribute in attributes))
            phases.append(self._builder.component(text, probability, name.place, attributes[0].place, BUILT_IN))
            self._model.dormancy[phases[-1]] = values.get("dorm", ONE)
            if "prob" in values or self._builder.is_set(text):
                self._at_start.add(phases[-1])
        if phases[1:]:
            add_gate(self._model, dynamics.SEQUENCE, phases, name.place)
        event = build.all_of(phases, EVENT)
        self._phases[event] = phases
        return event

    @staticmethod
    def _phase_names(name: _Word, values: dict[str, Term]) -> list[str]:
        """An Erlang lifetime is that of some exponential phases in sequence."""
        phases = values.get("phases", ONE)
        if phases is ONE:
            return [name.text]
        if phases.op is not Op.CONST or phases.value not in range(1, _MOST_PHASES + 1) or "lambda" not in values:
            name.fail(f"'phases' must be a whole number from 1 to {_MOST_PHASES}, beside a 'lambda'")
        return [f"{name.text}.phase{count + 1}" for count in range(int(phases.value))]

    def _refuse_ties(self) -> None:
        """An exclusive priority gate is read as the inclusive one, which it is if no two inputs can fail at once."""
        for text, (_, written, *_) in self._elements.items():
            if written.text.lower() in _EXCLUSIVE:
                causes = [self._causes(event) for event in self._terms[text].args]
                have_a_common_cause = sum(map(len, causes)) > len(set().union(*causes))
                if have_a_common_cause or sum(not own.isdisjoint(self._at_start) for own in causes) > 1:
                    written.fail(
                        f"the exclusive gate '{written.text}' is supported only where no two inputs can fail at once, "
                        f"and those of '{text}' {'share a cause' if have_a_common_cause else 'may fail at the start'}"
                    )
                self._model.dynamic[:] = (
                    gate._replace(kept_apart=frozenset().union(*causes)) if gate.term is self._terms[text] else gate
                    for gate in self._model.dynamic
                )

    def _causes(self, event: Term) -> set[Term]:
        """The components in the instant of whose failure the event may fail."""
        constraints = [gate for gate in self._model.dynamic if gate.kind in dynamics.CONSTRAINTS]

        def immediate(part: Term) -> list[Term]:
            triggers = [
                g.term.args[0] for g in constraints if g.kind == dynamics.DEPENDENCY and part in g.term.args[1:]
            ]
            if dynamics.is_spare_gate(part):  # it can fail as a rival takes its spare
                rivals = (g.term for g in self._model.dynamic if g.kind == dynamics.SPARE)
                return [*part.args, *(rival for rival in rivals if not set(rival.args).isdisjoint(part.args))]
            if not triggers and part not in self._at_start:
                return list(part.args)
            # A dependency that a sequence holds back acts as soon as that lets it.
            sequences = (g.term for g in constraints if g.kind == dynamics.SEQUENCE and part in postorder((g.term,)))
            return [*triggers, *sequences]

        return {part for part in postorder((event,), children=immediate) if part.op is Op.VAR}

    def _note_erlang_lifetimes(self) -> None:
        model, standby = self._model, dynamics.on_standby(self._model.dynamic)
        dependents = {arg for gate in model.dynamic if gate.kind == dynamics.DEPENDENCY for arg in gate.term.args[1:]}
        for text, (name, *_) in self._elements.items():
            *earlier, last = self._phases.get(self._terms[text], [self._terms[text]])
            is_slowed = last in standby and model.dormancy.get(last, ONE) is not ONE
            if earlier and "=" in self._type(name) and (is_slowed or last in dependents):
                self._builder.warn(
                    name.place, f"standby and dependencies act on all phases of '{text}', in Storm only on the last"
                )

    def _check_dormancies(self) -> None:
        """Where tools part ways, or the file may not mean what it says."""
        model, standby = self._model, dynamics.on_standby(self._model.dynamic)
        for text, (name, written, *_) in self._elements.items():
            term = self._terms[text]
            component = self._phases.get(term, (term,))[0]
            dormancy = model.dormancy.get(component, ONE)
            if "=" in self._type(name) and component in standby and dormancy is not ONE:
                if any(word.text.lower().startswith("prob=") for word in self._elements[text]):
                    name.fail("'dorm' is not supported beside 'prob' in a spare, since tools do not agree on it")
                if dormancy.op is Op.CONST and dormancy.value > 1:
                    self._builder.warn(
                        name.place, f"'{text}' has a 'dorm' above 1, which Storm refuses; it ages faster on standby"
                    )
            usual = {"csp": ZERO, "hsp": ONE}.get(written.text.lower())
            spares = (member for unit in term.args[1:] for member in dynamics.standby_members(unit))
            if usual and (odd := next((s for s in spares if model.dormancy.get(s, usual) is not usual), None)):
                self._builder.warn(
                    name.place, f"'{odd.value}' ages as its 'dorm' says, or 1, although '{text}' is a {written.text}"
                )
