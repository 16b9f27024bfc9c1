"""A model as one Open-PSA file, in the part of the format that SCRAM reads."""

from __future__ import annotations

import re
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from xml.sax.saxutils import escape, quoteattr

from ccdproof.analysis.reduction import rows_as_written
from ccdproof.core import build
from ccdproof.core.lifetimes import Law, exponential_of
from ccdproof.core.model import CommonCause, Diagram, Share, Study
from ccdproof.core.names import (
    DEFAULT_MISSION_HOURS,
    FREQUENCY,
    LABEL_OF,
    LISTS_FREQUENCIES,
    MISSION_TIME,
    NOT_A_TOP,
    ORIGINAL_NAME,
    UNIT,
    UNNAMED,
    setting_name,
)
from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import ALWAYS, NUMBER, ONE, ZERO, Op, Role, Term, make, number
from ccdproof.core.walk import contains, fold, postorder, variables, with_args
from ccdproof.quantify.quantifier import grounded
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.numerals import decimal_text, integer_text, literal_text, parse_decimal
from ccdproof.semantics.bind import present_meanings
from ccdproof.semantics.spelling import Speller
from ccdproof.writers.mef_event_tree import Forks
from ccdproof.writers.plain import listed
from ccdproof.writers.printable import printable

_ARITHMETIC = {
    Op.NEG: "neg",
    Op.ADD: "add",
    Op.MUL: "mul",
    Op.DIV: "div",
    Op.POW: "pow",
    Op.MIN: "min",
    Op.MAX: "max",
    Op.ABS: "abs",
}
_TAGS = {Op.NOT: "not", Op.AND: "and", Op.OR: "or", **_ARITHMETIC}
_LONGEST_EXPRESSION = 2000


def mef_text(study: Study) -> tuple[str, list[str]]:
    """The model as it was written, with its rules as rows; and notes on what the format cannot hold."""
    writer = _Writer(study)
    return writer.write(), writer.notes


def _element(tag: str, *content: str, **attributes: str) -> str:
    head = tag + "".join(f" {key.replace('_', '-')}={quoteattr(printable(value))}" for key, value in attributes.items())
    return f"<{head}>{''.join(content)}</{tag}>" if any(content) else f"<{head}/>"


class _Writer:
    def __init__(self, study: Study) -> None:
        self._study = study
        plain = Speller(with_args, for_theorems=False)
        self._model = replace(study.written, diagrams=rows_as_written(study)).rewritten(plain, plain)
        self._meaning = present_meanings(study.written, study)
        self.notes: list[str] = []
        self._taken: set[tuple[str, str]] = set()
        self._defined: set[str] = set()
        self._references: dict[Term, str] = {}
        self._expressions: dict[Term, str] = {}
        self._gates: list[str] = []
        self._data: list[str] = []
        self._named: dict[Term, str] = {}

    def _grounded(self, written: Term) -> Term:
        return grounded(self._study, self._meaning(written))

    def _identifier(self, name: str, kind: str = "event") -> str:
        """MEF names are ASCII words joined by single hyphens; SCRAM ignores their case."""
        stem = "-".join(filter(None, re.split(r"\W+", name, flags=re.ASCII))) or "x"
        stem = identifier = f"_{stem}" if stem[0].isdigit() else stem
        count = 1
        while (kind, identifier.lower()) in self._taken:
            identifier = f"{stem}-{(count := count + 1)}"
        self._taken.add((kind, identifier.lower()))
        return identifier

    def _annotations(
        self,
        name: str,
        identifier: str,
        label: str = "",
        marks: Mapping[str, str] | None = None,
        *,
        labelled: bool = True,
    ) -> str:
        """If `labelled`, the name is one that the model may have a label for."""
        label = label or self._model.labels.get(name, "") * labelled
        marks = {ORIGINAL_NAME: name if name != identifier else "", **(marks or {})}
        attributes = [_element("attribute", name=key, value=value) for key, value in marks.items() if value]
        return (_element("label", escape(printable(label))) if label else "") + (
            _element("attributes", *attributes) if attributes else ""
        )

    def _define(self, kind: str, name: str, *content: str, inner: bool = False) -> str:
        """Returns a reference to the definition."""
        identifier = self._identifier(name, "parameter" if kind == "parameter" else "event")
        self._defined.add(name)
        unit = self._model.units.get(name) if kind == "parameter" else None
        marks = {NOT_A_TOP: "true" * inner, UNIT: str(unit or "")}
        definition = _element(
            f"define-{kind}", self._annotations(name, identifier, marks=marks), *content, name=identifier
        )
        (self._gates if kind == "gate" else self._data).append(definition)
        return _element(kind, name=identifier)

    def _unused_name(self, stem: str) -> str:
        name = f"{stem}{len(self._gates) + len(self._data) + 1}"
        while (
            name in self._model.gates
            or name in self._model.measures
            or name in self._model.parameters
            or ("event", name) in self._taken
        ):
            name += "_"
        return name

    def write(self) -> str:
        model = self._model
        for term in model.parameters.values():
            self._require_one_value(term, None)
            self._expression(term)
        groups = [group for group in model.groups if self._group(group)]
        grouped = {cause for group in groups for cause in model.components_of(group.events)}
        for event, value in model.switches.items():
            self._references[event] = self._define(
                "house-event", event.value, _element("constant", value=str(value).lower())
            )
        for event in model.components:
            if event not in grouped:
                self._component(event)
        consequences = model.quantities().keys() - model.tops.keys() - model.measures.keys()
        defined_otherwise = consequences | {name for group in groups for name in group.members}
        results = model.outcomes() | model.measured()
        tops = {name: event for name, event in results.items() if name not in defined_otherwise}
        self._named = {self._grounded(gate): name for name, gate in reversed(model.gates.items()) if name not in tops}
        for name, event in tops.items():
            self._define("gate", name, self._formula(event))
        trees = [line for diagram in model.diagrams.values() for line in self._event_tree(diagram)]
        for gate in self._named:
            self._formula(gate)
        members = {name for group in model.groups for name in group.members}
        if repeats := [name for name in model.gates if name not in self._defined and name not in members]:
            self.notes.append(f"these gates are the same as another event, and are written as that: {listed(repeats)}")
        lost = [f"measure {name}" for name in model.measures if name not in tops] + [
            f"theorem {t.name}" for t in model.theorems
        ]
        if lost:
            self.notes.append(f"MEF has no place for these, which are left out: {listed(lost)}")
        body = [*trees, '<define-fault-tree name="FaultTrees">', *_indented(self._gates), "</define-fault-tree>"]
        body += ["<model-data>", *_indented(self._data), "</model-data>"]
        return "\n".join(['<?xml version="1.0" encoding="UTF-8"?>', "<opsa-mef>", *_indented(body), "</opsa-mef>", ""])

    def _require_one_value(self, term: Term, place: Place | None) -> None:
        if term.op is Op.VAR and variables((self._meaning(term),), NUMBER):
            name = setting_name(term)
            raise InputError(f"MEF needs one value for '{name}'; give it with --set {name}=VALUE", place)

    def _expression(self, root: Term) -> str:
        def children(term: Term) -> Sequence[Term]:
            if term in self._model.deviates:
                return self._model.deviates[term].args
            if term in self._model.ranges:  # of one number
                return self._model.ranges[term][:1]
            return _as_an_element(term)[1] if term.op is Op.LAW else exponential_of(term) or term.args

        def visit(term: Term, parts: list[str]) -> str:
            if term.op is Op.CONST:
                return _constant(term) if term.type == NUMBER else _element("bool", value=str(term.value).lower())
            if term in self._model.deviates:
                return self._define("parameter", term.value, _deviate(self._model.deviates[term].name, parts))
            if term.op is Op.PARAM and term.value == MISSION_TIME and term.args[0] is number(DEFAULT_MISSION_HOURS):
                return _element("system-mission-time")
            if term.role is Role.CHANCE:
                return parts[0]
            if term.op in (Op.PARAM, Op.VAR):
                return self._define("parameter", term.value, *parts)
            if term.op is Op.LAW:
                return _element(_as_an_element(term)[0], *parts)
            tag = "exponential" if exponential_of(term) else term.value if term.op is Op.FUNCTION else _TAGS[term.op]
            text = _element(tag, *parts) if parts[1:] or term.op not in (Op.MIN, Op.MAX) else parts[0]
            return (
                self._define("parameter", self._unused_name("value"), text) if len(text) > _LONGEST_EXPRESSION else text
            )

        if not all(map(_is_writable, postorder((root,), self._expressions, children))):
            root = self._frozen(root)
        return fold(root, visit, self._expressions, children)

    def _frozen(self, term: Term) -> Term:
        """Its value, for an expression that MEF lacks or whose range SCRAM misjudges and then refuses."""
        definition = term.args[0] if term.op is Op.PARAM else term
        exact = self._grounded(definition)
        value = Encloser().number(exact)
        if value is None:
            raise InputError("an expression depends on events, or has no value, so it cannot be written as MEF")
        note = "an expression that SCRAM would refuse is written as its value, and no longer follows its parameters"
        if any(part in self._model.deviates for part in postorder((definition,))):
            note += ", so its uncertainty is lost"
        if contains((definition,), Op.PARAM, Op.SUMMARY) and note not in self.notes:
            self.notes.append(note)
        constant = exact if exact.op is Op.CONST else number(parse_decimal(decimal_text(value.middle, 20)))
        if term.op is Op.PARAM:
            self._expressions[term] = self._define("parameter", term.value, _constant(constant))
        return term if term.op is Op.PARAM else constant

    def _group(self, group: CommonCause) -> bool:
        """Writes it as a group, unless something speaks of one of its causes, or of a member's own name."""
        model, members = self._model, set(group.events)
        events = [*model.gates.values(), *model.outcomes().values(), *model.measured().values()]
        causes = set(model.components_of(group.events))
        is_plain = all(re.fullmatch(r"[A-Za-z_]\w*(-\w+)*", name, re.ASCII) for name in group.members)
        if not is_plain or not causes.isdisjoint(postorder(events, members)) or not members.isdisjoint(causes):
            self.notes.append(f"the common-cause group of {listed(group.members)} is written as its separate causes")
            return False
        references = [_element("basic-event", name=self._identifier(name)) for name in group.members]
        self._references.update(zip(group.events, references, strict=True))
        identifier = self._identifier(group.name or "-".join(group.members))
        labels = {f"{LABEL_OF}{name}": model.labels.get(name, "") for name in group.members}
        factors = [_element("factor", self._expression(factor), level=str(k)) for k, factor in group.factors.items()]
        content = (
            self._annotations(
                group.name or identifier, identifier, marks={UNNAMED: "true" * (not group.name), **labels}
            ),
            _element("members", *references),
            _element("distribution", self._expression(group.total)),
            factors[0] if group.model == "beta-factor" else _element("factors", *factors),
        )
        self._gates.append(_element("define-CCF-group", *content, name=identifier, model=group.model))
        return True

    def _component(self, event: Term) -> None:
        """A multi-state component becomes independent events: "this state, given none of the earlier ones"."""
        probability, place, states, *_ = self._model.components[event]
        is_any = probability.role is Role.CHANCE and self._model.ranges[probability] == (ZERO, ONE)
        if not is_any:
            self._require_one_value(probability, place)
        if not states:
            content = "" if is_any else self._expression(probability)
            self._references[event] = self._define("basic-event", event.value, content)
            return
        if event is not states[0]:
            return
        self.notes.append(f"the states of '{event.owner}' are written as gates over independent events")
        passed: list[str] = []
        # The failed states come first, so that no small probability is written as a difference.
        order = [*states[1:], states[0]]
        for index, state in enumerate(order):
            parts = list(passed)
            if state is not states[0]:
                chances = [self._model.components[later].probability for later in order[index:]]
                rest = build.apply(Op.ADD, NUMBER, chances)
                share = ZERO if self._grounded(rest) is ZERO else build.div(chances[0], rest)
                parts.append(
                    self._define(
                        "basic-event", f"{state.value}.given", self._expression(share if index else chances[0])
                    )
                )
                passed.append(_element("not", parts[-1]))
            self._references[state] = self._define(
                "gate", state.value, _element("and", *parts) if parts[1:] else parts[0], inner=True
            )

    def _formula(self, event: Term) -> str:
        def visit(term: Term, parts: list[str]) -> str:
            if term.op is Op.CONST:
                return self._define(
                    "house-event", self._unused_name("constant"), _element("constant", value=str(term.value).lower())
                )
            if term.op is Op.NOT and term not in self._named:
                return _element("not", parts[0])
            formula = self._gate(term, parts)
            return self._define("gate", self._named.get(term) or self._unused_name("gate"), formula, inner=True)

        return fold(self._grounded(event), visit, self._references)

    def _gate(self, term: Term, parts: list[str]) -> str:
        if term.op is not Op.VOTE:
            distinct = list(dict.fromkeys(parts))
            return _element(_TAGS[term.op], *distinct) if distinct[1:] or term.op is Op.NOT else distinct[0]
        # An input that counts twice needs a second name.
        inputs = [
            self._define("gate", self._unused_name("gate"), part, inner=True) if part in parts[:i] else part
            for i, part in enumerate(parts)
        ]

        def at_least(count: int) -> str:
            tag = "or" if count == 1 else "and" if count == len(inputs) else "atleast"
            return _element(tag, *inputs, **({"min": str(count)} if tag == "atleast" else {}))

        fewest, most = term.value
        sides = [at_least(fewest)] * (fewest > 0) + (
            [_element("not", at_least(most + 1))] if most < len(inputs) else []
        )
        return _element("and", *sides) if sides[1:] else sides[0]

    def _frequency(self, diagram: Diagram) -> dict[str, str]:
        """SCRAM reads no frequency in an initiating event, so an attribute names a parameter that holds it."""
        if diagram.frequency is None:
            return {}
        identifier = self._identifier(f"{diagram.name}-frequency", "parameter")
        marks = {UNIT: str(self._model.units.get(diagram.name, ""))}
        value = self._expression(diagram.frequency)
        self._data.append(
            _element("define-parameter", self._annotations(identifier, identifier, marks=marks), value, name=identifier)
        )
        self.notes.append(f"other tools will not multiply the sequences of '{diagram.name}' by '{identifier}'")
        return {FREQUENCY: identifier, LISTS_FREQUENCIES: "true" * diagram.lists_frequencies}

    def _with_draws_named(self, diagram: Diagram) -> Diagram:
        """Paths that add though their weights are equal get a parameter each, or they would be read as one event."""
        named: dict[tuple[str, Share], Term] = {}
        for name in diagram.consequences:
            united = diagram.united(name).items()
            shares = [share for share, event in united if event is not ALWAYS or share.weight is ONE]
            uses = Counter(share.weight for share in shares)
            for share in (share for share in shares if uses[share.weight] > 1):
                named[name, share] = parameter = make(Op.PARAM, NUMBER, (share.weight,), self._unused_name("weight"))
                self._expression(parameter)
        paths = (path._replace(weight=named.get((path.consequence, path.share), path.weight)) for path in diagram.paths)
        return replace(diagram, paths=tuple(paths))

    def _event_tree(self, diagram: Diagram) -> list[str]:
        if not diagram.paths:
            raise InputError(f"the diagram '{diagram.name}' has no path, and an event tree needs one", diagram.place)
        tree = self._identifier(diagram.name, "tree")
        diagram = self._with_draws_named(diagram)
        if diagram.weighted and any(path.event is not ALWAYS for path in diagram.paths):
            self.notes.append(f"'{diagram.name}' collects both formulas and expressions, which SCRAM refuses")
        sequences = {name: self._identifier(name, "sequence") for name in diagram.consequences}
        events = [self._identifier(box.name[:40], f"event of {tree}") for box in diagram.boxes]
        spare = self._identifier("path", f"event of {tree}")
        forks = Forks(
            diagram, self._formula, self._expression, lambda label: self._identifier(label, f"state of {tree}")
        )
        walk = list(forks.lines(events, spare, sequences))
        content = [self._annotations(diagram.name, tree)]
        content += [
            _element("define-functional-event", self._annotations(e, e, b.name + "?" * b.is_question), name=e)
            for e, b in zip(events, diagram.boxes, strict=True)
        ]
        content += [_element("define-functional-event", name=spare)] * forks.needs_spare
        for name, sequence in sequences.items():
            label = self._model.labels.get(f"{diagram.name}.{name}", "")
            content.append(
                _element("define-sequence", self._annotations(name, sequence, label, labelled=False), name=sequence)
            )
        content += ["<initial-state>", *_indented(walk), "</initial-state>"]
        marks = self._frequency(diagram)
        initiators = [
            _element(
                "define-initiating-event",
                self._annotations("", "", label, marks),
                name=self._identifier(name, "start"),
                event_tree=tree,
            )
            for name, label in diagram.initiators or ((f"{tree}-start", ""),)
        ]
        return [
            *initiators,
            f'<define-event-tree name="{tree}">',
            *_indented(filter(None, content)),
            "</define-event-tree>",
        ]


def _as_an_element(term: Term) -> tuple[str, Sequence[Term]]:
    """The element that means what a law does, and its arguments."""
    match term.value, *term.args:
        case Law.TESTED, rate, interval, time:
            return Law.PERIODIC_TEST.word, (rate, interval, interval, time)
        case Law.REPAIRABLE, rate, repair_time, time:
            return Law.GLM.word, (ZERO, rate, build.div(ONE, repair_time), time)
        case Law.WEIBULL, scale, shape, time:
            return Law.SHIFTED_WEIBULL.word, (scale, shape, ZERO, time)
    return term.value.word, term.args


def _deviate(kind: str, parts: list[str]) -> str:
    if kind == "histogram":
        return _element(
            kind, parts[0], *(_element("bin", *pair) for pair in zip(parts[1::2], parts[2::2], strict=True))
        )
    return _element(f"{'lognormal' if kind == 'exp_normal' else kind}-deviate", *parts)


def _is_writable(term: Term) -> bool:
    is_a_leaf = term.op in (Op.CONST, Op.PARAM) or (term.op is Op.VAR and term.type == NUMBER)
    return is_a_leaf or term.op in (*_ARITHMETIC, Op.LAW) or (term.op is Op.FUNCTION and term.value in ("exp", "log"))


def _indented(lines: Iterable[str]) -> list[str]:
    return [f"  {line}" for line in lines]


def _constant(term: Term) -> str:
    text = literal_text(term.value)
    if "/" not in text:
        return _element("float", value=text)
    return _element("div", *(_element("float", value=integer_text(part)) for part in term.value.as_integer_ratio()))
