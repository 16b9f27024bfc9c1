"""Expressions to typed terms. Functions are expanded, and checked, at each call."""

from __future__ import annotations

import contextlib
import itertools
import re
from collections.abc import Callable, Iterator, Sequence
from fractions import Fraction
from functools import partial

from ccdproof.core import build, dynamics
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import ON_LISTS_AND_INTEGERS
from ccdproof.core.model import Diagram
from ccdproof.core.names import STUDY_CALLS
from ccdproof.core.picking import taken_from
from ccdproof.core.places import InputError, Place, Source
from ccdproof.core.terms import CHOICES, ONE, ROW, Op, Term, Type, bound_variable, make, number
from ccdproof.core.units import ANY, BARE, UNIT_CONSTANTS, Units
from ccdproof.readers.ccd import list_rules, study_calls, syntax
from ccdproof.readers.ccd import typing_rules as rules
from ccdproof.readers.ccd.expression_parser import decimal_comma
from ccdproof.readers.ccd.mismatch import Mismatch, WrongCount, describe, require
from ccdproof.readers.ccd.scope import Closure, Scope
from ccdproof.readers.ccd.syntax import Expr
from ccdproof.readers.ccd.units import UnitChecker
from ccdproof.readers.context import MAX_DEPTH, Context
from ccdproof.readers.dynamic import add_gate, note_switched_spares
from ccdproof.reals.numerals import parse_decimal

MAX_EXPANSION = 1_000_000
_MAY_HAVE_NO_VALUE = ON_LISTS_AND_INTEGERS | {Op.DIV, Op.POW, Op.FUNCTION, Op.MIN, Op.MAX, Op.LAW, Op.SUMMARY}
_UNIT_WORDS = re.compile(rf"\b(?:{'|'.join(UNIT_CONSTANTS)})\b")


class Elaborator:
    def __init__(self, source: Source, context: Context) -> None:
        context.has_units |= bool(_UNIT_WORDS.search(source.text))
        self.source = source
        self._context = context
        self._checker = UnitChecker(source, context.warn_of_units, lambda place: context.frequencies.get(place, ANY))
        self._depth = 0
        # Text that is elaborated once is never too much; only what functions and lists repeat is.
        self._budget = MAX_EXPANSION + len(source.text)

    def place(self, at: int) -> Place:
        return Place(self.source, at)

    def typed(self, node: Expr, scope: Scope, wanted: Type, role: str) -> Term:
        """A term that is fit to go into the model."""
        term = self.unowned(node, scope)
        return self._checked(node, (), lambda: require(term, wanted, role))

    def unowned(self, node: Expr, scope: Scope) -> Term:
        return self._context.unowned(self.term(node, scope))

    @property
    def _units(self) -> UnitChecker:
        self._checker.source = self.source
        return self._checker

    def units_of_all(self, nodes: Sequence[Expr], scope: Scope) -> Units | None:
        """Of an expression that has been read, or of the two ends of a range."""
        if not self._context.has_units:
            return None
        parts = [self._units.of(node, scope) for node in nodes]
        return parts[0] if len(parts) == 1 else self._units.alike(nodes[0], "in a range with", parts) if parts else ANY

    def note_probability(self, node: Expr, scope: Scope) -> None:
        if self._context.has_units:
            self._units.probability(node, scope)

    def units_of_frequency(self, node: Expr, scope: Scope) -> Units:
        return self._units.frequency(node, scope) if self._context.has_units else BARE

    def term(self, node: Expr, scope: Scope) -> Term:
        self._budget -= 1
        if self._budget < 0:
            raise self._too_far(node)
        if node.kind == "name":
            return self._name(node, scope)
        if self._depth > MAX_DEPTH:
            message = f"function calls are nested too deeply: the limit is {MAX_DEPTH:,} levels"
            raise InputError(message, self.place(node.at))
        self._depth += 1
        try:
            return self._compound(node, scope)
        finally:
            self._depth -= 1

    def _too_far(self, node: Expr) -> InputError:
        return InputError(f"this expands too far: the limit is {MAX_EXPANSION:,} terms in a file", self.place(node.at))

    def _compound(self, node: Expr, scope: Scope) -> Term:
        match node.kind:
            case "number":
                return self._checked(node, (), lambda: _literal(node.text))
            case "choice":
                return CHOICES[node.text]
            case "call":
                return self._call(node, scope)
            case "chain":
                return self._chain(node, scope)
            case "if":
                return self._conditional(node, scope)
            case "for" | "joined":
                return self._comprehension(node, scope)
            case "item" | "slice":
                return self._indexed(node, scope)
        args = [self.term(arg, scope) for arg in node.args]
        if node.kind == "list":
            return self._checked(node, node.args, lambda: rules.list_of(args))
        rule = rules.negation if node.kind == "not" else rules.minus
        return self._checked(node, node.args, lambda: rule(args[0]))

    def _checked(self, node: Expr, operands: Sequence[Expr], rule: Callable[[], Term]) -> Term:
        try:
            return rule()
        except Mismatch as error:
            if isinstance(error, WrongCount) and operands:
                comma = decimal_comma(self.source, node.at, operands[-1].at + len(operands[-1].text))
                if comma:
                    raise comma from None
            culprit = node if error.position is None or not operands else operands[error.position]
            raise InputError(str(error), self.place(culprit.at)) from None
        except LimitError as error:
            raise InputError(str(error), self.place(node.at)) from None

    def _name(self, node: Expr, scope: Scope) -> Term:
        meaning = (scope.find(node.text) or scope.lookup(node.text, self.place(node.at))).meaning
        if isinstance(meaning, Term):
            self._context.has_consequences |= meaning.op is Op.CONSEQUENCE
            return meaning
        if isinstance(meaning, Diagram):
            example = f"{node.text}.{next(iter(meaning.consequences), 'NAME')}"
            message = f"'{node.text}' is a diagram; name one of its consequences, such as {example}"
        elif isinstance(meaning, Closure) and isinstance(meaning.definition, syntax.Subsystem):
            message = f"'{node.text}' is a subsystem; make one with 'instance NAME = {node.text}'"
        else:
            message = f"'{node.text}' is a function; call it, as in {node.text}(...)"
        raise InputError(message, self.place(node.at))

    def _chain(self, node: Expr, scope: Scope) -> Term:
        operands, operators = node.args[::2], node.args[1::2]
        args = [self.term(operand, scope) for operand in operands]
        term = self._checked(node, operands, lambda: rules.chain([op.text for op in operators], args))
        self._locate_operators(term, operators)
        return term

    def _locate_operators(self, term: Term, operators: Sequence[Expr]) -> None:
        """In a chain of `*` and `/`, each quotient is the first factor, or the dividend, of what follows it."""
        for operator in reversed(operators):
            if operator.text in ("/", "**") and term.op in (Op.DIV, Op.POW):
                self._context.locate(term, self.place(operator.at))
                term = term.args[0]
            elif operator.text == "*" and term.op is Op.MUL:
                term = term.args[0]

    def _located(self, term: Term, node: Expr, operands: Sequence[Expr] = ()) -> Term:
        if term.op in _MAY_HAVE_NO_VALUE:
            self._context.locate(term, self.place(node.at), [self.place(operand.at) for operand in operands])
        return term

    def _conditional(self, node: Expr, scope: Scope) -> Term:
        parts = [self.term(part, scope) for part in node.args]
        if self._context.model.dynamic:
            note_switched_spares(self._context.model, [*parts[1::2], parts[-1]], self.place(node.at))
        for index in reversed(range(0, len(parts) - 1, 2)):
            parts[index:] = [self._checked(node, node.args[index:], lambda: rules.conditional(*parts[-3:]))]
        return parts[0]

    def _indexed(self, node: Expr, scope: Scope) -> Term:
        items = self.term(node.args[0], scope)
        if node.kind == "item":
            rule = partial(list_rules.item, items, self.term(node.args[1], scope))
        else:
            start, stop = (None if end.kind == "missing" else self.term(end, scope) for end in node.args[1:])
            rule = partial(list_rules.part, items, start, stop)
        return self._located(self._checked(node, node.args, rule), node)

    def _source(self, node: Expr, names: Sequence[Expr], scope: Scope) -> Term:
        """What a comprehension runs through: a list, or with several names the rows of a `zip`."""
        entry = scope.find(node.text) if node.kind == "call" else None
        if entry and entry.meaning == "zip":
            lists = [self.term(arg, scope) for arg in node.args]
            source = self._checked(node, node.args, lambda: list_rules.zipped(lists))
            if len(names) != len(lists):
                message = f"zip has {len(lists)} lists, so 'for' needs {len(lists)} names, not {len(names)}"
                raise InputError(message, self.place(names[0].at))
            return self._located(source, node)
        source = self.term(node, scope)
        if not source.type.depth:
            raise InputError(f"'for' needs a list, but this is {describe(source.type)}", self.place(node.at))
        if len(names) > 1:
            raise InputError("several names need lists side by side, as in zip(A, B)", self.place(node.at))
        return source

    def _comprehension(self, node: Expr, scope: Scope) -> Term:
        names = node.args[2:]
        source = self._source(node.args[0], names, scope)
        joined = node.kind == "joined"

        def body(element: Term) -> Term:
            inner = Scope(scope)
            for name, value in zip(names, list_rules.elements(source, element), strict=True):
                inner.define(name.text, value, self.place(name.at))
            return self.term(node.args[1], inner)

        if source.op is Op.LIST:
            items: list[Term] = []
            for element in source.args:
                before = self._budget
                items.append(body(element))
                # The first element also pays for calls that the others find done, so the second sets the pace.
                if len(items) == 2 and (before - self._budget) * (len(source.args) - 2) > self._budget:
                    raise self._too_far(node)
            if not joined or all(item.op is Op.LIST for item in items):
                items = [part for item in items for part in item.args] if joined else items
                return self._checked(node, (), lambda: taken_from(source, rules.list_of(items)))
        if not source.type.element.kind and source.type.depth == 1:
            return source
        if source.type == ROW.list and source.op is Op.LIST:  # written-out rows whose bodies are lists of any length
            return self._checked(node, (), lambda: taken_from(source, rules.concatenated(items)))
        element = bound_variable(", ".join(name.text for name in names), source.type.element)
        value = body(element)
        return self._checked(
            node,
            (),
            lambda: make(
                Op.MAP, value.type if joined else rules.list_type(value.type), (element, source, value), joined
            ),
        )

    def _call(self, node: Expr, scope: Scope) -> Term:
        meaning = (scope.find(node.text) or scope.lookup(node.text, self.place(node.at))).meaning
        operands = [arg for arg in node.args if arg.kind != "operator"]
        args = [self.term(arg, scope) for arg in operands]
        if len(operands) < len(node.args):
            if meaning != "P":
                raise InputError("'|' stands only in the built-in P(A | B)", self.place(node.args[1].at))
            return self._checked(node, operands, lambda: rules.conditional_probability(*args))
        if meaning in dynamics.GATES:
            return self.dynamic_gate(str(meaning), operands, args, node.at)
        if meaning in STUDY_CALLS:
            term = self._checked(node, operands, lambda: self._study_call(node, str(meaning), args))
            return self._located(term, node, operands)
        if isinstance(meaning, str):
            term = self._checked(node, operands, lambda: rules.FUNCTIONS[meaning](meaning, args))
            return self._located(term, node, operands)
        if isinstance(meaning, Closure) and isinstance(meaning.definition, syntax.Let):
            return self._expand(node, meaning, meaning.definition, args)
        kind = describe(self._name(node, scope).type)
        raise InputError(f"'{node.text}' is {kind}, not a function", self.place(node.at))

    def dynamic_gate(
        self, kind: str, nodes: Sequence[Expr], args: list[Term], at: int, probability: Term = ONE
    ) -> Term:
        model, place = self._context.model, self.place(at)
        inputs = build.flatten(map(self._context.unowned, args))
        for position, arg in enumerate(args):
            if arg.type.kind != "event" or any(part.type.depth or part.free for part in build.flatten([arg])):
                raise InputError(f"'{kind}' takes the model's own events", self.place(nodes[position].at))
        if kind == dynamics.SPARE and self._context.in_a_theorem:
            term = dynamics.dynamic_gate(kind, inputs)
            if all(gate.term is not term for gate in model.dynamic):
                raise InputError("a spare gate changes how its inputs age, so define it before the theorem", place)
        return add_gate(model, kind, inputs, place, probability)

    def _study_call(self, node: Expr, name: str, args: list[Term]) -> Term:
        model, place = self._context.model, self.place(node.at)
        if name != "frequency":
            return study_calls.over_time(model, name, list(map(self._context.unowned, args)))
        term, diagram = study_calls.frequency(model, args)
        self._context.frequencies[place] = frozenset({model.units.get(diagram.name, Fraction(0))})
        return self._context.unowned(term)

    def _expand(self, node: Expr, closure: Closure, function: syntax.Let, args: list[Term]) -> Term:
        key = tuple(args)
        if key not in closure.calls:
            with self.inside(closure, function.parameters or (), args, node.at) as inner:
                closure.calls[key] = self.term(function.body, inner)
        return closure.calls[key]

    @contextlib.contextmanager
    def inside(
        self,
        closure: Closure,
        parameters: Sequence[syntax.Name],
        args: Sequence[Term],
        at: int,
        units: Sequence[Units | None] = (),
    ) -> Iterator[Scope]:
        """Work in the body of a function or subsystem. An error there also names the outermost use."""
        name, caller, outermost = closure.definition.name.text, self.source, self._depth <= 1
        if len(args) != len(parameters):
            wanted = f"{len(parameters)} argument{'s' * (len(parameters) != 1)}"
            raise InputError(f"{name} takes {wanted}, not {len(args)}", self.place(at))
        inner = Scope(closure.scope)
        for parameter, arg, own in itertools.zip_longest(parameters, args, units):
            inner.define(parameter.text, arg, Place(closure.source, parameter.at), own)
        self._context.uses.append((name, self.place(at)))
        self.source = closure.source
        try:
            yield inner
        except InputError as error:
            if outermost or caller is not closure.source or not error.uses:
                error.add_use(name, Place(caller, at))
            raise
        finally:
            self.source = caller
            self._context.uses.pop()

    def define(self, statement: syntax.Let, scope: Scope) -> Term | Closure:
        """The meaning of a `let`."""
        if statement.parameters is None:
            return self.term(statement.body, scope)
        captured, own = Scope(), Scope()
        for parameter in statement.parameters:
            own.define(parameter.text, "", self.place(parameter.at))
        pending = [(statement.body, frozenset(own.entries))]
        while pending:
            node, local = pending.pop()
            if node.kind in ("name", "call") and node.text not in local:
                if node.text == statement.name.text and not scope.find(node.text):
                    raise InputError(f"'{node.text}' calls itself; functions are not recursive", self.place(node.at))
                captured.entries[node.text] = scope.lookup(node.text, self.place(node.at))
            if node.kind in ("for", "joined"):
                pending += [(node.args[1], local | {name.text for name in node.args[2:]}), (node.args[0], local)]
            else:
                pending += [(arg, local) for arg in reversed(node.args)]
        return Closure(statement, captured, self.source)


def _literal(text: str) -> Term:
    try:
        return number(parse_decimal(text))
    except ValueError:
        raise LimitError("this number's exponent is too large") from None
