"""Statements to the parts of a model."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from typing import TYPE_CHECKING, Protocol

from ccdproof.core.conditions import Rule
from ccdproof.core.dynamics import DEPENDENCY
from ccdproof.core.integers import whole
from ccdproof.core.model import Measure, Origin
from ccdproof.core.places import InputError, Place, Source
from ccdproof.core.terms import CLAIM, EVENT, INTEGER, NUMBER, ONE, Op, Role, Term, Type, variable
from ccdproof.core.theorem import Assumption, Theorem
from ccdproof.core.units import ANY, Units, power_of
from ccdproof.core.walk import is_comparison
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd import syntax
from ccdproof.readers.ccd.declarations import Declarer
from ccdproof.readers.ccd.diagram_rows import read_diagram
from ccdproof.readers.ccd.elaborate import Elaborator
from ccdproof.readers.ccd.parser import parse_file
from ccdproof.readers.ccd.scope import Closure, Scope

if TYPE_CHECKING:
    from ccdproof.readers.tables.sources import TableFile

MAX_INSTANCES = 100_000


class Files(Protocol):
    """Opens the files that a source names."""

    def import_into(self, names: Sequence[str], place: Place, scope: Scope) -> None: ...

    def table(self, name: str, place: Place) -> TableFile: ...


class FileReader:
    """Reads one `.ccd` source."""

    def __init__(self, source: Source, builder: Builder, files: Files) -> None:
        self._builder = builder
        self._model = builder.model
        self._files = files
        self._reader = Elaborator(source, builder.context)
        self._instances = 0
        self.theorems: dict[str, Theorem] = {}

    def read(self, scope: Scope) -> None:
        self._statements(parse_file(self._reader.source), scope, "")

    def _statements(self, statements: Iterable[syntax.Statement], scope: Scope, prefix: str) -> None:
        """`prefix` is the path of the instance that the statements are building."""
        for statement in statements:
            match statement:
                case syntax.Let():
                    meaning = self._let(statement, scope)
                    if isinstance(meaning, Term) and meaning.type == EVENT:
                        self._builder.gate(prefix + statement.name.text, self._builder.context.unowned(meaning))
                        self._builder.describe(prefix + statement.name.text, statement.name.label)
                case syntax.Declaration():
                    Declarer(self._builder, self._reader, scope, prefix).declare(statement)
                case syntax.Instance():
                    self._instance(statement, scope, prefix)
                case syntax.Constraint():
                    self._constraint(statement, scope)
                case syntax.Subsystem():
                    self._define(statement.name, Closure(statement, scope.snapshot(), self._reader.source), scope)
                case syntax.DiagramStatement():
                    self._diagram(statement, scope)
                case syntax.MeasureStatement():
                    self._measure(statement, scope)
                case syntax.Import():
                    self._files.import_into(statement.paths, self._reader.place(statement.at), scope)
                case syntax.Table():
                    self._table(statement, scope)
                case syntax.TheoremStatement():
                    self._builder.context.in_a_theorem = True
                    self._theorem(statement, scope)
                    self._builder.context.in_a_theorem = False

    def _define(self, name: syntax.Name, meaning: Term | Closure, scope: Scope, units: Units | None = ANY) -> None:
        scope.define(name.text, meaning, self._reader.place(name.at), units)

    def _let(self, statement: syntax.Let, scope: Scope) -> Term | Closure:
        meaning = self._reader.define(statement, scope)
        units = self._reader.units_of_all([statement.body], scope) if isinstance(meaning, Term) else ANY
        self._define(statement.name, meaning, scope, units)
        return meaning

    def _table(self, statement: syntax.Table, scope: Scope) -> None:
        from ccdproof.readers.ccd.tables import declare_table

        file = self._files.table(statement.path.text, self._reader.place(statement.path.at))
        declare_table(statement, file, self._reader, self._builder, scope)

    def _constraint(self, statement: syntax.Constraint, scope: Scope) -> None:
        events, probability = [self._reader.term(event, scope) for event in statement.events], ONE
        if statement.kind == DEPENDENCY:
            self._reader.typed(statement.events[0], scope, EVENT, "a trigger")
        if written := statement.probability:
            probability = self._reader.typed(written, scope, NUMBER, "a probability")
            self._builder.require(Rule.PROBABILITY, "this probability", probability, self._reader.place(written.at))
        self._reader.dynamic_gate(statement.kind, statement.events, events, statement.at, probability)

    def _measure(self, statement: syntax.MeasureStatement, scope: Scope) -> None:
        name = statement.name
        term = self._reader.typed(statement.value, scope, NUMBER, "a measure")
        self._builder.require(Rule.RESULT, "this measure", term, self._reader.place(name.at))
        units = self._reader.units_of_all([statement.value], scope)
        self._define(name, term, scope, units)
        self._builder.measure(name.text, Measure(term, self._reader.place(name.at)))
        self._builder.describe(name.text, name.label, units=units)

    def _diagram(self, statement: syntax.DiagramStatement, scope: Scope) -> None:
        diagram, name = read_diagram(statement, scope, self._reader, self._model), statement.name.text
        for box in statement.boxes:
            self._reader.units_of_all([box.event], scope)
        units = None
        if statement.frequency and diagram.frequency:
            place = self._reader.place(statement.frequency.at)
            self._builder.require(Rule.FREQUENCY, "this frequency", diagram.frequency, place)
            self._model.origins[name] = Origin(place, statement.frequency_text)
            units = self._reader.units_of_frequency(statement.frequency, scope)
        self._builder.diagram(diagram, scope)
        self._builder.describe(name, statement.name.label, units=units)
        for row in statement.rows:
            self._builder.describe(f"{name}.{row.consequence.text}", row.consequence.label)

    def _instance(self, statement: syntax.Instance, scope: Scope, prefix: str) -> None:
        kind = statement.subsystem
        closure = scope.lookup(kind.text, self._reader.place(kind.at)).meaning
        if not isinstance(closure, Closure) or not isinstance(closure.definition, syntax.Subsystem):
            raise InputError(f"'{kind.text}' is not a subsystem", self._reader.place(kind.at))
        subsystem = closure.definition
        args = [self._reader.term(argument, scope) for argument in statement.arguments]
        units = [self._reader.units_of_all([argument], scope) for argument in statement.arguments]
        for name in statement.names:
            place = self._reader.place(name.at)
            self._instances += 1 + len(subsystem.body)
            if self._instances > MAX_INSTANCES or prefix.count(".") > 100:
                message = f"too many instances, or too deep: the limits are {MAX_INSTANCES:,} parts, 100 levels"
                raise InputError(message, place)
            scope.require_new(name.text, place)
            with self._reader.inside(closure, subsystem.parameters, args, name.at, units) as outer:
                inner = Scope(outer)
                self._statements(subsystem.body, inner, f"{prefix}{name.text}.")
                fails = self._reader.typed(subsystem.fails, inner, EVENT, "what follows 'fails'")
            for parameter, arg, own in zip(subsystem.parameters, args, units, strict=True):
                if arg.type == NUMBER and arg.op not in (Op.PARAM, Op.VAR):
                    whole_name = f"{prefix}{name.text}({parameter.text})"
                    self._model.arguments[whole_name] = self._builder.context.unowned(arg)
                    self._model.origins[whole_name] = Origin(place)
                    self._builder.describe(whole_name, "", units=own)
            scope.define(name.text, fails, place)
            self._builder.gate(prefix + name.text, fails)
            self._builder.describe(prefix + name.text, name.label or subsystem.name.label)
            for member, entry in inner.entries.items():
                scope.define(f"{name.text}.{member}", entry.meaning, place, entry.units)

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
                    given = givens[line.name.text] = variable(line.name.text, Type(line.kind, line.depth), Role.GIVEN)
                    self._define(line.name, whole(given) if given.type == INTEGER else given, scope)
                case syntax.Let():
                    self._let(line, scope)
                case syntax.Assume():
                    assumed = self._reader.typed(line.claim, scope, CLAIM, "an assumption")
                    assumptions.append(Assumption(assumed, line.text))
                    self._reader.units_of_all([line.claim], scope)
        claim = self._reader.typed(statement.claim, scope, CLAIM, "what follows 'show'")
        self._reader.units_of_all([statement.claim], scope)
        sides = statement.claim.args[::2] if is_comparison(claim) and statement.claim.kind == "chain" else ()
        unit = power_of(frozenset().union(*(self._reader.units_of_all([side], scope) or ANY for side in sides)))
        self.theorems[name] = Theorem(
            name, givens, tuple(assumptions), claim, statement.expect, statement.title, statement.text, place, unit
        )
