"""Terms in the words of `coq/Definitions.v`, operator by operator. Nothing is simplified."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from ccdproof.certificates.names import identifier
from ccdproof.core.build import columns
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import CHOICE, CLAIM, EVENT, INTEGER, NUMBER, Op, Term, Type, bound_variable, number

# Coq's levels of precedence. A lower one binds more tightly.
ATOM, CALL, POWER, MINUS, PRODUCT, SUM, APPEND, COMPARE, NOT, AND, OR, IFF, IMPLIES, BINDER = range(14)
_LONGEST_TEXT = 200_000
_MOST_BITS = 10_000
_LARGEST_COUNT = 1000  # Coq writes these in unary


class Text(NamedTuple):
    text: str
    level: int = ATOM

    def within(self, level: int) -> str:
        """As an operand of an operator of this level."""
        return self.text if self.level < level else f"({self.text})"


class _Fold(NamedTuple):
    """An operator that takes any number of arguments: between two, over none, and over a list."""

    infix: str
    level: int
    neutral: str
    over: str
    over_level: int = ATOM


_FOLDS = {
    (Op.AND, EVENT): _Fold("∩", PRODUCT, "always", "all[ {body} for {x} in {items} ]"),
    (Op.OR, EVENT): _Fold("∪", SUM, "never", "any[ {body} for {x} in {items} ]"),
    (Op.ADD, NUMBER): _Fold("+", SUM, "0", "sum[ {body} for {x} in {items} ]"),
    (Op.MUL, NUMBER): _Fold("*", PRODUCT, "1", "prod[ {body} for {x} in {items} ]"),
    (Op.AND, CLAIM): _Fold("/\\", AND, "True", "forall {x}, In {x} {items} -> {body}", BINDER),
    (Op.OR, CLAIM): _Fold("\\/", OR, "False", "exists {x}, In {x} {items} /\\ {body}", BINDER),
}
_CALLS = {
    Op.P: "P",
    Op.ABS: "Rabs",
    Op.LEN: "len",
    Op.BOX: "box",
    Op.SLICE: "slice",
    Op.RANGE: "range",
    Op.BINOMIAL: "binomial",
    Op.FACTORIAL: "factorial",
}
_DEFAULTS = {EVENT: "never", NUMBER: "0", CLAIM: "False", CHOICE: "skip"}
_COMPARISONS = {Op.EQ: ("=", "="), Op.LT: ("<", ">"), Op.LE: ("<=", ">=")}


def type_text(type_: Type) -> Text:
    if type_.depth:
        return call("list", type_text(type_.element))
    if type_ == EVENT:  # left to infer the space, Coq takes minutes over many events
        return Text("event_in Ω", CALL)
    return Text({NUMBER: "R", CLAIM: "Prop", CHOICE: "choice", INTEGER: "Z"}[type_])


def call(function: str, *arguments: Text) -> Text:
    return Text(" ".join([function, *(argument.within(CALL) for argument in arguments)]), CALL)


def infix(symbol: str, level: int, *operands: Text) -> Text:
    return operands[0] if len(operands) == 1 else Text(f" {symbol} ".join(x.within(level) for x in operands), level)


def written_out(items: Sequence[Text]) -> Text:
    return Text(f"[{'; '.join(item.within(BINDER) for item in items)}]")


def numeral(value: Fraction) -> Text:
    if max(value.numerator.bit_length(), value.denominator.bit_length()) > _MOST_BITS:
        raise LimitError("a number in the statement is too long to print")
    whole = Text(str(value.numerator), MINUS if value < 0 else ATOM)
    return whole if value.denominator == 1 else infix("/", PRODUCT, whole, Text(str(value.denominator)))


class Printer:
    """`names` holds each variable in scope, and any other term that is to be written as a name."""

    def __init__(self, names: Mapping[Term, str]) -> None:
        self.names = names

    def __call__(self, term: Term) -> Text:
        return Text(self.names[term]) if term in self.names else self.spelled_out(term)

    def spelled_out(self, term: Term) -> Text:
        printed = self._operator(term)
        if len(printed.text) > _LONGEST_TEXT:
            raise LimitError("the statement is too long to print")
        return printed

    def _operator(self, term: Term) -> Text:
        args = term.args
        if term.op in _CALLS:
            return call(_CALLS[term.op], *map(self, args))
        if term.op in _COMPARISONS:
            return self._comparison(term)
        match term.op:
            case Op.CONST:
                return _constant(term)
            case Op.PARAM:
                return self(args[0])
            case Op.WHOLE:
                return call("IZR", self(args[0])) if args[0].type == INTEGER else self(args[0])
            case Op.ITEM:
                return call("item", Text("[]" if term.type.depth else _DEFAULTS[term.type]), *map(self, args))
            case Op.ZIP:
                return reduce(lambda others, items: call("combine", items, others), map(self, args[::-1]))
            case Op.NOT:
                return self._negation(args[0])
            case Op.OR if term.type == CLAIM and len(args) == 2 and args[0].op is Op.NOT and not args[1].type.depth:
                return infix("->", IMPLIES, self(args[0].args[0]), self(args[1]))
            case Op.AND | Op.OR | Op.ADD | Op.MUL:
                return self._fold(_FOLDS[term.op, term.type], args)
            case Op.NEG:
                return Text(f"- {self(args[0]).within(MINUS)}", MINUS)
            case Op.DIV:
                return infix("/", PRODUCT, *map(self, args))
            case Op.POW:
                return self._power(*args)
            case Op.MIN | Op.MAX:
                return call("minimum" if term.op is Op.MIN else "maximum", self._flat(args))
            case Op.FUNCTION:
                return call("ln" if term.value == "log" else term.value, self(args[0]))
            case Op.IF:
                return self._conditional(term)
            case Op.LIST:
                return written_out([self(item) for item in args])
            case Op.MAP:
                name, inner = self._binding(args[0], args[1])
                function = Text(f"fun {name} => {inner(args[2]).text}", BINDER)
                return call("flat_map" if term.value else "map", function, self(args[1]))
            case Op.VOTE:
                return self._vote(term.value[0], term.value[1], args)
            case Op.ATLEAST | Op.EXACTLY:
                return self._counted(term.op is Op.ATLEAST, args[0], self._flat(args[1:]))
            case Op.INDEPENDENT:
                return call("independent", self._flat(args))
            case Op.EMPTY:
                return self._about_sets(args[0])
        raise LimitError("the statement has an operator that the Coq library lacks")

    def _binding(self, variable: Term, items: Term) -> tuple[str, Printer]:
        """A row of three lists is (a, (b, c))."""
        name = identifier(variable.value[0], set(self.names.values()))
        names, rest = {**self.names, variable: name}, name
        if items.op is Op.ZIP:
            *firsts, last = columns(variable, items)
            for column in firsts:
                names[column], rest = f"(fst {rest})", f"(snd {rest})"
            names[last] = rest
        return name, Printer(names)

    def _comparison(self, term: Term) -> Text:
        left, right = map(self, term.args)
        if term.args[0].type == CLAIM:
            return infix("<->", IFF, left, right)
        symbol, mirrored = _COMPARISONS[term.op]
        return infix(mirrored, COMPARE, right, left) if term.value else infix(symbol, COMPARE, left, right)

    def _negation(self, operand: Term) -> Text:
        if operand.type == EVENT:
            return call("compl", self(operand))
        if operand.op is Op.EQ and operand.args[0].type != CLAIM:
            return infix("<>", COMPARE, *map(self, operand.args))
        return Text(f"~ {self(operand).within(COMPARE)}", NOT)

    def _fold(self, fold: _Fold, args: Sequence[Term]) -> Text:
        if len(args) <= 1:
            return self.folded(fold, args[0]) if args else Text(fold.neutral)
        text = self.folded(fold, args[0]).within(fold.level)
        for arg in args[1:]:
            subtracted = _negated(arg) if fold.infix == "+" else None
            symbol, operand = ("-", subtracted) if subtracted else (fold.infix, arg)
            text += f" {symbol} {self.folded(fold, operand).within(fold.level)}"
        return Text(text, fold.level)

    def folded(self, fold: _Fold, term: Term) -> Text:
        """One argument of a fold. A list stands for all that is in it, at any depth."""
        if not term.type.depth:
            return self(term)
        if term.op is Op.LIST:
            return self._fold(fold, term.args)
        if term.op is Op.MAP:
            variable, items, body = term.args
        elif term.type == EVENT.list:
            return call("all" if fold.infix == "∩" else "any", self(term))
        else:
            variable = body = bound_variable("x", term.type.element)
            items = term
        name, inner = self._binding(variable, items)
        parts = {"x": name, "items": self(items).within(CALL), "body": inner.folded(fold, body).within(NOT)}
        return Text(fold.over.format(**parts), fold.over_level)

    def _flat(self, args: Sequence[Term]) -> Text:
        """The arguments as one list, with the lists among them spliced in."""
        lists = [position for position, arg in enumerate(args) if arg.type.depth]
        if not lists:
            return written_out([self(arg) for arg in args])
        text = ""
        for arg in args[: lists[-1] + 1]:
            part = self(arg)
            for _ in range(arg.type.depth - 1):
                part = call("concat", part)
            text += part.within(APPEND) + (" ++ " if arg.type.depth else " :: ")
        rest = args[lists[-1] + 1 :]
        if len(args) == 1:
            return part
        return Text(text + self._flat(rest).text if rest else text.removesuffix(" ++ "), APPEND)

    def _count(self, term: Term) -> Text | None:
        """The number as one of Coq's natural numbers, if it plainly is one."""
        if term.op is Op.LEN:
            return call("length", self(term.args[0]))
        is_natural = term.op is Op.CONST and term.value.denominator == 1 and 0 <= term.value <= _LARGEST_COUNT
        return Text(str(term.value)) if is_natural else None

    def _power(self, base: Term, exponent: Term) -> Text:
        if count := self._count(exponent):
            return infix("^", POWER, self(base), count)
        if exponent.op is Op.CONST and exponent.value == Fraction(1, 2):
            return call("sqrt", self(base))
        if exponent.op is Op.CONST and -_LARGEST_COUNT <= exponent.value == math.floor(exponent.value) < 0:
            return infix("/", PRODUCT, Text("1"), infix("^", POWER, self(base), numeral(-exponent.value)))
        return call("power", self(base), self(exponent))

    def _conditional(self, term: Term) -> Text:
        condition, then, otherwise = term.args
        if term.type == NUMBER and condition.op is Op.EQ and condition.args[0].type == CHOICE:
            test = call("is", *map(self, condition.args))
            return Text(f"if {test.text} then {self(then).within(BINDER)} else {self(otherwise).text}", BINDER)
        return call("ite", *map(self, term.args))

    def _vote(self, fewest: int, most: int, events: Sequence[Term]) -> Text:
        items = self._flat(events)
        if fewest == most:
            return call("exactly", Text(str(most)), items)
        enough, too_many = (call("atleast", Text(str(count)), items) for count in (fewest, most + 1))
        return enough if most == len(events) else infix("∩", PRODUCT, enough, call("compl", too_many))

    def _counted(self, at_least: bool, k: Term, items: Text) -> Text:
        gate, count = "atleast" if at_least else "exactly", self._count(k)
        return call(gate, count, items) if count else call(f"{gate}_real", self(k), items)

    def _about_sets(self, event: Term) -> Text:
        """The language says each of these as the emptiness of some event."""
        args = event.args
        is_pair = len(args) == 2 and args[0].type == args[1].type == EVENT
        if event.op is Op.VOTE and is_pair and event.value == (1, 1):
            return call("same", *map(self, args))
        if event.op is Op.AND and is_pair and args[1].op is Op.NOT:
            return call("subset", self(args[0]), self(args[1].args[0]))
        if event.op is Op.VOTE and event.value == (2, len(args)):
            return call("disjoint", self._flat(args))
        if event.op is Op.ATLEAST and args[0].op is Op.CONST and args[0].value == 2:
            return call("disjoint", self._flat(args[1:]))
        return call("empty", self(event))


def _negated(term: Term) -> Term | None:
    """x, if the term is -x."""
    if term.op is Op.CONST and term.value < 0:
        return number(-term.value)
    return term.args[0] if term.op is Op.NEG else None


def _constant(term: Term) -> Text:
    if term.type == NUMBER:
        return numeral(term.value)
    if term.type == EVENT:
        return Text("always" if term.value else "never")
    return Text(str(term.value))  # True, False or a choice
