"""The type and meaning of each operator and built-in."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from itertools import pairwise

from ccdproof.core import build, picking
from ccdproof.core.integers import MAX_ELEMENTS
from ccdproof.core.lifetimes import CCD_LAWS
from ccdproof.core.terms import (
    ALWAYS,
    CHOICE,
    CLAIM,
    EVENT,
    NEVER,
    NOTHING,
    NUMBER,
    Op,
    Term,
    Type,
    bound_variable,
    make,
    number,
)
from ccdproof.core.units import UNIT_CONSTANTS
from ccdproof.readers.ccd import list_rules
from ccdproof.readers.ccd.mismatch import Mismatch, WrongCount, describe, require
from ccdproof.reals.interval import ELEMENTARY

Args = Sequence[Term]
MAX_LIST_DEPTH = 6


def _fixed(name: str, args: Args, *types: Type) -> list[Term]:
    if len(args) != len(types):
        raise WrongCount(f"{name} takes {len(types)} argument{'s' * (len(types) != 1)}, not {len(args)}")
    return [
        require(arg, type_, f"{name}'s argument", position)
        for position, (arg, type_) in enumerate(zip(args, types, strict=True))
    ]


def _flattened(name: str, args: Args, wanted: Type, first: int = 0) -> list[Term]:
    for position, arg in enumerate(args, first):
        if not (arg.type.depth and arg.type.kind in (wanted.kind, "")):
            require(arg, wanted, f"{name}'s argument", position)
    if sum(map(_elements, args)) > MAX_ELEMENTS:
        raise Mismatch(f"{name} has too many arguments: the limit is {MAX_ELEMENTS:,}")
    return build.flatten(args)


def _elements(term: Term) -> int:
    counts: dict[Term, int] = {}

    def count(item: Term) -> int:
        if item.op is Op.LIST and item not in counts:
            counts[item] = 1 + sum(map(count, item.args))
        return counts.get(item, 1)

    return count(term) if term.op is Op.LIST else 1


def _logical_type(args: Args) -> Type:
    return CLAIM if any(arg.type.kind == "claim" for arg in args[:1] or args) else EVENT


def common_type(terms: Args, role: str) -> Type:
    """The type that all the terms have; an empty list fits any list."""
    result = NOTHING
    for position, term in enumerate(terms):
        known, other = sorted((result, term.type), key=lambda type_: (not type_.kind, -type_.depth))
        if known != other and (other.kind or other.depth > known.depth):
            raise Mismatch(
                f"{role} must have one type, but this is {describe(term.type)} after {describe(result)}", position
            )
        result = known
    return result


def list_type(element: Type) -> Type:
    if element.depth >= MAX_LIST_DEPTH:
        raise Mismatch(f"lists are nested too deeply: the limit is {MAX_LIST_DEPTH} levels")
    return element.list


def list_of(items: Args) -> Term:
    return build.list_of(items, list_type(common_type(items, "the elements of a list")))


def concatenated(lists: Args) -> Term:
    outer = list_of(lists)
    inner = bound_variable("part", outer.type.element)
    return make(Op.MAP, inner.type, (inner, outer, inner), True)


def conditional(condition: Term, then: Term, otherwise: Term) -> Term:
    if condition.type == EVENT and then.type == NUMBER:
        raise Mismatch("only a component's probability can depend on an event, as in 'component c = if a then ...'", 0)
    condition = require(condition, CLAIM, "the condition of 'if'", 0)
    try:
        type_ = common_type((then, otherwise), "both branches of 'if'")
    except Mismatch as error:
        raise Mismatch(str(error), 2) from None
    return build.apply(Op.IF, type_, (condition, then, otherwise))


def _logical(symbol: str, args: Args) -> list[Term]:
    type_ = _logical_type(args)
    if args[0].type not in (EVENT, CLAIM):
        hint = "; write '>=' to compare numbers" if symbol == "=>" and args[0].type == NUMBER else ""
        raise Mismatch(f"'{symbol}' needs events or claims, but this is {describe(args[0].type)}{hint}", 0)
    return [require(arg, type_, f"like the first operand of '{symbol}', this", i) for i, arg in enumerate(args)]


def negation(operand: Term) -> Term:
    return build.negate(_logical("not", (operand,))[0])


def minus(operand: Term) -> Term:
    return build.neg(require(operand, NUMBER, "the operand of '-'", 0))


def chain(symbols: Sequence[str], operands: Args) -> Term:
    """Operators of one precedence between their operands."""
    symbol = symbols[0]
    if symbol in ("and", "or"):
        operands = _logical(symbol, operands)
        return build.apply(Op.AND if symbol == "and" else Op.OR, operands[0].type, operands)
    if symbol in ("=>", "<=>"):
        return _implication(symbol, operands)
    if symbol in ("+", "-", "*", "/", "**"):
        role = f"an operand of '{symbol}'"
        return _arithmetic(symbols, [require(term, NUMBER, role, i) for i, term in enumerate(operands)])
    pairs = zip(symbols, pairwise(operands), strict=True)
    return build.apply(Op.AND, CLAIM, [_comparison(s, a, b, i) for i, (s, (a, b)) in enumerate(pairs)])


def _implication(symbol: str, operands: Args) -> Term:
    if symbol == "<=>":
        if len(operands) > 2:
            raise Mismatch("'<=>' does not chain; add parentheses", 2)
        a, b = _logical(symbol, operands)
        return build.empty(_gate_difference(a, b)) if a.type == EVENT else build.apply(Op.EQ, CLAIM, (a, b))
    result = operands[-1]
    for position in reversed(range(len(operands) - 1)):
        try:
            a, b = _logical(symbol, (operands[position], result))
        except Mismatch as error:
            raise Mismatch(str(error), position + (error.position or 0)) from None
        if a.type == EVENT:
            result = build.empty(make(Op.AND, EVENT, (a, build.negate(b))))
        else:
            result = build.apply(Op.OR, CLAIM, (build.negate(a), b))
    return result


def _gate_difference(a: Term, b: Term) -> Term:
    return make(Op.VOTE, EVENT, (a, b), (1, 1))


def _arithmetic(symbols: Sequence[str], operands: list[Term]) -> Term:
    if symbols[0] == "**":
        return build.power(*operands)
    run = operands[:1]
    for symbol, operand in zip(symbols, operands[1:], strict=True):
        if symbol == "/":
            run = [build.div(build.apply(Op.MUL, NUMBER, run), operand)]
        else:
            run.append(build.neg(operand) if symbol == "-" else operand)
    return build.apply(Op.ADD if symbols[0] in "+-" else Op.MUL, NUMBER, run)


def _comparison(symbol: str, a: Term, b: Term, position: int) -> Term:
    equality = symbol in ("==", "!=")
    if equality and a.type == b.type and a.type in (EVENT, CLAIM):
        other = ", or P(A) == P(B) for equal probabilities" if a.type == EVENT else ""
        raise Mismatch(f"'{symbol}' does not compare {a.type}s; write A <=> B for the same {a.type}{other}", position)
    type_ = CHOICE if equality and a.type == CHOICE else NUMBER
    a, b = (require(term, type_, f"an operand of '{symbol}'", position + i) for i, term in enumerate((a, b)))
    if equality:
        equal = build.apply(Op.EQ, CLAIM, (a, b))
        return equal if symbol == "==" else build.negate(equal)
    return build.apply(
        Op.LE if "=" in symbol else Op.LT, CLAIM, (a, b) if "<" in symbol else (b, a), ">" in symbol or None
    )


def conditional_probability(event: Term, condition: Term) -> Term:
    event, condition = _fixed("P", (event, condition), EVENT, EVENT)
    return build.div(build.probability(make(Op.AND, EVENT, (event, condition))), build.probability(condition))


def _variadic(op: Op, operand: Type | None, result: Type | None) -> Callable[[str, Args], Term]:
    def rule(name: str, args: Args) -> Term:
        type_ = operand or _logical_type([arg for arg in args if arg.type.kind])
        flat = _flattened(name, args, type_)
        if op in (Op.MIN, Op.MAX) and not flat:
            raise Mismatch(f"{name} needs at least one number")
        if not flat and operand is None:
            return make(op, EVENT, (list_of(()),))
        return build.apply(op, result or type_, flat)

    return rule


def _vote(name: str, args: Args) -> Term:
    if not args:
        raise WrongCount(f"{name} takes a count and then events")
    k = require(args[0], NUMBER, f"{name}'s first argument, the count,", 0)
    return picking.vote(Op.ATLEAST if name == "atleast" else Op.EXACTLY, k, _flattened(name, args[1:], EVENT, 1))


def _length(name: str, args: Args) -> Term:
    if len(args) != 1 or not args[0].type.depth:
        raise Mismatch("len takes one list")
    return make(Op.LEN, NUMBER, (args[0],))


def _dot(name: str, args: Args) -> Term:
    for position, arg in enumerate(args):
        if arg.op is not Op.LIST or arg.type != NUMBER.list:
            raise Mismatch("dot takes written-out lists of numbers", position)
        if len(arg.args) != len(args[0].args):
            raise Mismatch(
                f"the lists must be equally long, but have {len(args[0].args)} and {len(arg.args)} elements", position
            )
    columns = zip(*(arg.args for arg in args), strict=True)
    return build.apply(Op.ADD, NUMBER, [build.apply(Op.MUL, NUMBER, column) for column in columns])


def _law(name: str, args: Args) -> Term:
    law = CCD_LAWS[name]
    return law(*_fixed(name, args, *[NUMBER] * len(law.roles)))


def _elementary(name: str, args: Args) -> Term:
    return build.apply(Op.FUNCTION, NUMBER, _fixed(name, args, NUMBER), name)


CONSTANTS = {"always": ALWAYS, "never": NEVER, **{name: number(value) for name, (value, _) in UNIT_CONSTANTS.items()}}
FUNCTIONS: dict[str, Callable[[str, Args], Term]] = {
    "P": lambda name, args: build.probability(*_fixed(name, args, EVENT)),
    "all": _variadic(Op.AND, None, None),
    "any": _variadic(Op.OR, None, None),
    "atleast": _vote,
    "exactly": _vote,
    "box": lambda name, args: picking.box(*_fixed(name, args, CHOICE, EVENT)),
    "path": _variadic(Op.AND, EVENT, EVENT),
    "consequence": _variadic(Op.OR, EVENT, EVENT),
    # Names stand for failures: blocks in series fail if any does, in parallel if all do.
    "series": _variadic(Op.OR, EVENT, EVENT),
    "parallel": _variadic(Op.AND, EVENT, EVENT),
    "independent": _variadic(Op.INDEPENDENT, EVENT, CLAIM),
    "disjoint": lambda name, args: build.empty(picking.vote(Op.ATLEAST, number(2), _flattened(name, args, EVENT))),
    "sum": _variadic(Op.ADD, NUMBER, NUMBER),
    "prod": _variadic(Op.MUL, NUMBER, NUMBER),
    "min": _variadic(Op.MIN, NUMBER, NUMBER),
    "max": _variadic(Op.MAX, NUMBER, NUMBER),
    "len": _length,
    "dot": _dot,
    "abs": lambda name, args: build.apply(Op.ABS, NUMBER, _fixed(name, args, NUMBER)),
    "sqrt": lambda name, args: build.power(_fixed(name, args, NUMBER)[0], build.div(number(1), number(2))),
    **dict.fromkeys(CCD_LAWS, _law),
    **list_rules.FUNCTIONS,
    **dict.fromkeys(ELEMENTARY, _elementary),
}
