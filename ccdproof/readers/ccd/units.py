"""Infers which quantities are times or rates, and warns where one meets a bare number.

`hour`, `year` and `FIT` are plain numbers, so this changes no value. It goes over expressions that are well typed.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction

from ccdproof.core.lifetimes import CCD_LAWS
from ccdproof.core.places import Place, Source
from ccdproof.core.terms import ZERO, Op, Term
from ccdproof.core.units import ANY, BARE, RATE, TIME, UNITS_OF_ROLES, Units, noun
from ccdproof.readers.ccd import syntax
from ccdproof.readers.ccd.expression_parser import COMPARISONS
from ccdproof.readers.ccd.scope import Closure, Entry, Scope
from ccdproof.readers.ccd.syntax import Expr
from ccdproof.reals.numerals import parse_decimal

_LIKE_THE_FIRST = ("abs", "floor", "average", "peak")
_LIBRARY = "ccdproof:"


def units_of(entry: Entry) -> Units:
    """What was read before any unit was met is a bare number, unless it is 0 or may be anything."""
    if entry.units is not None:
        return entry.units
    meaning = entry.meaning
    value = meaning.args[0] if isinstance(meaning, Term) and meaning.op is Op.PARAM else meaning
    return BARE if isinstance(value, Term) and value is not ZERO and value.op is not Op.VAR else ANY


class UnitChecker:
    """`frequency` gives the units of the initiating frequency that a call of `frequency` was found to use."""

    def __init__(self, source: Source, warn: Callable[[Place, str], None], frequency: Callable[[Place], Units]) -> None:
        self.source = source
        self._warn = warn
        self._frequency = frequency
        self._calls: dict[tuple[object, ...], Units] = {}

    def _note(self, node: Expr, message: str) -> None:
        if not self.source.name.startswith(_LIBRARY):  # whose functions take plain hours too
            self._warn(Place(self.source, node.at), message)

    def probability(self, node: Expr, scope: Scope) -> None:
        for power in sorted(self.of(node, scope) - BARE):
            self._note(node, f"{noun(power)} is used as a probability")

    def frequency(self, node: Expr, scope: Scope) -> Units:
        units = self.of(node, scope)
        for power in sorted(units - RATE):
            self._note(node, f"this frequency is {noun(power)}; write one as in 0.1 / year")
        return units

    def alike(self, node: Expr, verb: str, parts: Iterable[Units]) -> Units:
        """What is added, compared or chosen between has one unit."""
        powers = sorted(frozenset().union(*parts), key=lambda power: (power == 0, power))
        if len(powers) > 1:
            hint = f", which counts {'per hour' if powers[0] == -1 else 'in hours'}" if powers[1] == 0 else ""
            self._note(node, f"{noun(powers[0])} is {verb} {noun(powers[1])}{hint}")
        return frozenset(powers) if len(powers) == 1 else ANY

    def of(self, node: Expr, scope: Scope) -> Units:
        """A list has the units of all its elements."""
        match node.kind:
            case "number":
                return BARE if parse_decimal(node.text) else ANY
            case "name":
                entry = scope.find(node.text)
                return units_of(entry) if entry else ANY
            case "chain":
                return self._chain(node, scope)
            case "call":
                return self._call(node, scope)
            case "for" | "joined":
                source, body, *names = node.args
                inner = Scope(scope)
                for name, items in zip(names, source.args if len(names) > 1 else (source,), strict=True):
                    inner.entries[name.text] = Entry(ZERO, None, self.of(items, scope))
                return self.of(body, inner)
        parts = [self.of(arg, scope) for arg in node.args]
        if node.kind == "if":
            return self.alike(node, "one branch of an 'if' whose other is", [*parts[1::2], parts[-1]])
        return frozenset().union(*(parts if node.kind == "list" else parts[:1]))

    def _chain(self, node: Expr, scope: Scope) -> Units:
        operands, symbols = node.args[::2], [operator.text for operator in node.args[1::2]]
        parts = [self.of(operand, scope) for operand in operands]
        if symbols[0] in COMPARISONS:
            self.alike(node.args[1], "compared with", parts)
        if symbols[0] in ("+", "-"):
            return self.alike(node.args[1], "added to", parts)
        if symbols[0] == "**":
            exponent = _literal(operands[1])
            return parts[0] & BARE if exponent is None else frozenset(power * exponent for power in parts[0])
        if symbols[0] in ("*", "/"):
            divided = [
                frozenset(-x for x in part) if s == "/" else part for s, part in zip(symbols, parts[1:], strict=True)
            ]
            return _product([parts[0], *divided])
        return ANY

    def _call(self, node: Expr, scope: Scope) -> Units:
        entry = scope.find(node.text)
        meaning = entry.meaning if entry else None
        parts = [self.of(arg, scope) for arg in node.args]
        if isinstance(meaning, Closure) and isinstance(meaning.definition, syntax.Let):
            return self._expand(meaning, meaning.definition, parts)
        if meaning in CCD_LAWS:
            self._lifetime(node, str(meaning), parts)
        match meaning:
            case "sum" | "min" | "max":
                return self.alike(node, "added to" if meaning == "sum" else "compared with", parts)
            case "exp" | "log":
                for power in sorted(parts[0] - BARE):
                    if power < 0 or meaning == "log":  # a time in exp is that of a bare rate
                        self._note(node, f"{meaning} is taken of {noun(power)}, which counts in hours")
            case "prod":
                factors = node.args[0].args if [arg.kind for arg in node.args] == ["list"] else node.args
                if all(arg.kind not in ("list", "for", "joined") and not _names_a_list(arg, scope) for arg in factors):
                    return _product([self.of(arg, scope) for arg in factors])
                return BARE if all(part == BARE for part in parts) else ANY
            case "dot":
                return self.alike(node, "added to", [_product(parts)])
            case "sqrt":
                return frozenset(power / 2 for power in parts[0])
            case "frequency":
                return self._frequency(Place(self.source, node.at))
            case "average" | "peak":
                self.alike(node, "run between limits of which one is", parts[1:])
        return parts[0] if meaning in _LIKE_THE_FIRST else BARE

    def _lifetime(self, node: Expr, function: str, parts: list[Units]) -> None:
        """A bare rate is taken as per hour without a warning, since that is how rates are quoted."""
        has_units = any(part - BARE for part in parts)
        for role, part, arg in zip(CCD_LAWS[function].roles, parts, node.args, strict=True):
            wanted = UNITS_OF_ROLES[role]
            for power in sorted(part - wanted):
                if power or (has_units and wanted == TIME):
                    hint = "" if power else ", which counts in hours"
                    self._note(arg, f"{function}'s {role} is {noun(power)}{hint}")

    def _expand(self, closure: Closure, function: syntax.Let, parts: list[Units]) -> Units:
        key = (closure, *parts)
        if key not in self._calls:
            inner, caller = Scope(closure.scope), self.source
            for parameter, units in zip(function.parameters or (), parts, strict=False):
                inner.entries[parameter.text] = Entry(ZERO, None, units)
            self.source = closure.source
            self._calls[key] = self.of(function.body, inner)
            self.source = caller
        return self._calls[key]


def _names_a_list(node: Expr, scope: Scope) -> bool:
    entry = scope.find(node.text) if node.kind == "name" else None
    return entry is not None and isinstance(entry.meaning, Term) and entry.meaning.type.depth > 0


def _product(parts: Sequence[Units]) -> Units:
    result = BARE
    for part in parts:
        result = frozenset(a + b for a, b in itertools.product(result, part))
    return result


def _literal(node: Expr) -> Fraction | None:
    if node.kind == "-" and (inner := _literal(node.args[0])) is not None:
        return -inner
    return parse_decimal(node.text) if node.kind == "number" else None
