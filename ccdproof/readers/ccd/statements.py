"""Statements to the parts of a model."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Sequence

from ccdproof.core import build
from ccdproof.core.integers import whole
from ccdproof.core.model import Measure
from ccdproof.core.places import InputError, Place, Source
from ccdproof.core.terms import CLAIM, EVENT, INTEGER, NUMBER, Term, Type, variable
from ccdproof.core.theorem import Assumption, Theorem
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd import syntax
from ccdproof.readers.ccd.diagram_rows import read_diagram
from ccdproof.readers.ccd.elaborate import Elaborator
from ccdproof.readers.ccd.parser import parse_file
from ccdproof.readers.ccd.scope import Closure, Scope

MAX_INSTANCES = 100_000


class FileReader:
    """Reads one `.ccd` source. `importer` brings another file's definitions into a scope."""

    def __init__(
        self, source: Source, builder: Builder, importer: Callable[[Sequence[str], Place, Scope], None]
    ) -> None:
        self._builder = builder
        self._model = builder.model
        self._importer = importer
        self._reader = Elaborator(source, builder.values)
        self._instances = 0
        self.theorems: dict[str, Theorem] = {}

    def read(self, scope: Scope) -> None:
        self._statements(parse_file(self._reader.source), scope, "")

    def _statements(self, statements: Iterable[syntax.Statement], scope: Scope, prefix: str) -> None:
        """`prefix` is the path of the instance that the statements are building."""
        for statement in statements:
            match statement:
                case syntax.Let():
                    meaning = self._reader.define(statement, scope)
                    self._define(statement.name, meaning, scope)
                    if isinstance(meaning, Term) and meaning.type == EVENT:
                        self._builder.gate(prefix + statement.name.text, meaning)
                case syntax.Declaration():
                    self._declaration(statement, scope, prefix)
                case syntax.Instance():
                    self._instance(statement, scope, prefix)
                case syntax.Subsystem():
                    self._define(statement.name, Closure(statement, scope.snapshot(), self._reader.source), scope)
                case syntax.DiagramStatement():
                    self._builder.diagram(read_diagram(statement, scope, self._reader, self._model), scope)
                case syntax.MeasureStatement():
                    term = self._number(statement.value, scope, "a measure")
                    self._define(statement.name, term, scope)
                    self._builder.measure(statement.name.text, Measure(term, self._reader.place(statement.name.at)))
                case syntax.Import():
                    self._importer(statement.paths, self._reader.place(statement.at), scope)
                case syntax.TheoremStatement():
                    self._theorem(statement, scope)

    def _define(self, name: syntax.Name, meaning: Term | Closure, scope: Scope) -> None:
        scope.define(name.text, meaning, self._reader.place(name.at))

    def _number(self, node: syntax.Expr, scope: Scope, role: str) -> Term:
        return self._reader.typed(node, scope, NUMBER, role, evaluated=True)

    def _declaration(self, statement: syntax.Declaration, scope: Scope, prefix: str) -> None:
        role = "a parameter" if statement.keyword == "param" else "a probability"
        if statement.states is not None:
            self._multi_state(statement.names, statement.states, scope, prefix)
            return
        declare = self._builder.parameter if statement.keyword == "param" else self._builder.component
        value: Term | tuple[Term, Term] | None = None
        written = statement.value or (statement.range and statement.range[0])
        if statement.value:
            value = self._number(statement.value, scope, role)
        elif statement.range:
            low, high = (self._number(end, scope, "the end of a range") for end in statement.range)
            value = (low, high)
        for name in statement.names:
            place = self._reader.place(name.at)
            scope.require_new(name.text, place)
            value_place = self._reader.place(written.at) if written else place
            self._define(name, declare(prefix + name.text, value, place, value_place, scope), scope)

    def _multi_state(
        self,
        names: tuple[syntax.Name, ...],
        states: tuple[tuple[syntax.Name, syntax.Expr], ...],
        scope: Scope,
        prefix: str,
    ) -> None:
        declared: dict[str, tuple[Term | None, Place]] = {}
        for state, node in states:
            place = self._reader.place(state.at)
            if state.text in declared:
                raise InputError(f"the state '{state.text}' is already defined", place)
            if state.text in ("when", "otherwise", "yes", "no", "skip") or "." in state.text:
                raise InputError(f"a state cannot be named '{state.text}'", place)
            is_rest = node.kind == "name" and node.text == "rest" and not scope.find("rest")
            declared[state.text] = (None if is_rest else self._number(node, scope, "a probability"), place)
        for name in names:
            place = self._reader.place(name.at)
            events = self._builder.multi_state(prefix + name.text, declared, place)
            scope.define(name.text, build.negate(events[0]), place)
            for label, event in zip(declared, events, strict=True):
                scope.define(f"{name.text}.{label}", event, declared[label][1])

    def _instance(self, statement: syntax.Instance, scope: Scope, prefix: str) -> None:
        kind = statement.subsystem
        closure = scope.lookup(kind.text, self._reader.place(kind.at)).meaning
        if not isinstance(closure, Closure) or not isinstance(closure.definition, syntax.Subsystem):
            raise InputError(f"'{kind.text}' is not a subsystem", self._reader.place(kind.at))
        subsystem = closure.definition
        args = [self._reader.term(argument, scope) for argument in statement.arguments]
        for name in statement.names:
            place = self._reader.place(name.at)
            self._instances += 1 + len(subsystem.body)
            if self._instances > MAX_INSTANCES or prefix.count(".") > 100:
                message = f"too many instances, or too deep: the limits are {MAX_INSTANCES:,} parts, 100 levels"
                raise InputError(message, place)
            scope.require_new(name.text, place)
            with self._reader.inside(closure, subsystem.parameters, args, name.at) as outer:
                inner = Scope(outer)
                self._statements(subsystem.body, inner, f"{prefix}{name.text}.")
                fails = self._reader.typed(subsystem.fails, inner, EVENT, "what follows 'fails'")
            scope.define(name.text, fails, place)
            self._builder.gate(prefix + name.text, fails)
            for member, entry in inner.entries.items():
                scope.define(f"{name.text}.{member}", entry.meaning, place)

    def _theorem(self, statement: syntax.TheoremStatement, outer: Scope) -> None:
        name, place = statement.name.text, self._reader.place(statement.name.at)
        if name in self.theorems:
            raise InputError(f"the theorem '{name}' is already defined, at {self.theorems[name].place}", place)
        scope = Scope(outer)
        givens: dict[str, Term] = {}
        assumptions = []
        for line in statement.body:
            match line:
                case syntax.Given():
                    # A name that no model can have, until `Builder.finish` picks the one to show.
                    given = givens[line.name.text] = variable(f"#given{len(givens)}", Type(line.kind, line.depth))
                    self._define(line.name, whole(given) if given.type == INTEGER else given, scope)
                case syntax.Let():
                    self._define(line.name, self._reader.define(line, scope), scope)
                case syntax.Assume():
                    assumptions.append(
                        Assumption(self._reader.typed(line.claim, scope, CLAIM, "an assumption"), line.text)
                    )
        claim = self._reader.typed(statement.claim, scope, CLAIM, "what follows 'show'")
        self.theorems[name] = Theorem(
            name, givens, tuple(assumptions), claim, statement.expect, statement.title, statement.text, place
        )
