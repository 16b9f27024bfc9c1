"""The meaning of a term in one case, as docs/language.md gives it."""

from __future__ import annotations

import math
import operator
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

from tools.hunt.spaces import ALWAYS, NEVER, Event, Space
from tools.hunt.syntax import Apply, Each, Term, Theorem

Value = Any  # a Fraction, a bool, an Event, a choice as its word, or a list; the grammar keeps terms well typed
Scope = Mapping[str, Value]

CHOICES = ("yes", "no", "skip")
_CONSTANTS: Scope = {"always": ALWAYS, "never": NEVER, **{choice: choice for choice in CHOICES}}

_OF_OPERANDS: dict[str, Callable[..., Value]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "/": operator.truediv,
    "==": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
    "not": operator.not_,
    "=>": lambda premise, conclusion: conclusion or not premise,
    "<=>": operator.eq,
    "abs": abs,
    "len": lambda elements: Fraction(len(elements)),
    "list": lambda *elements: list(elements),
}
_OF_ELEMENTS: dict[str, Callable[[list[Value]], Value]] = {
    "and": all,
    "or": any,
    "all": all,
    "any": any,
    "sum": sum,
    "prod": math.prod,
    "min": min,
    "max": max,
}


@dataclass(frozen=True)
class Case:
    """A space, and a value for each given name."""

    space: Space
    values: Scope

    @property
    def size(self) -> int:
        """The number of events in its lists, which is what ccdproof's bound limits."""
        return len(_flatten(value for value in self.values.values() if isinstance(value, list)))


def outcome(theorem: Theorem, case: Case) -> Value | None:
    """The value of the claim, or None if the theorem does not speak of this case."""
    scope = {**_CONSTANTS, **case.values}
    try:
        if all(_evaluate(assumption, case.space, scope) for assumption in theorem.assumptions):
            return _evaluate(theorem.claim, case.space, scope)
    except ZeroDivisionError:
        return None
    return None


def _evaluate(term: Term, space: Space, scope: Scope) -> Value:
    match term:
        case str():
            return scope[term]
        case Apply("if", (condition, then, otherwise)):
            return _evaluate(then if _evaluate(condition, space, scope) else otherwise, space, scope)
        case Apply(name, operands):
            # Even `and` and `=>` evaluate every operand, so a zero divisor in any of them excludes the case.
            return _apply(name, [_evaluate(operand, space, scope) for operand in operands], space)
        case Each(body, clauses):
            return [_evaluate(body, space, inner) for inner in _scopes(clauses, space, scope)]
        case _:
            return term


def _scopes(clauses: Sequence[tuple[str, Term]], space: Space, scope: Scope) -> Iterator[Scope]:
    if not clauses:
        yield scope
        return
    variable, source = clauses[0]
    for element in _evaluate(source, space, scope):
        yield from _scopes(clauses[1:], space, {**scope, variable: element})


def _apply(name: str, operands: list[Value], space: Space) -> Value:
    elements = _flatten(operands)
    if name not in ("len", "list") and isinstance(elements[-1], Event):
        return _apply_to_events(name, elements, space)
    if name in _OF_ELEMENTS:
        return _OF_ELEMENTS[name](elements)
    return _OF_OPERANDS[name](*operands)


def _apply_to_events(name: str, elements: list[Value], space: Space) -> Value:
    match name, elements:
        case "P", [event]:
            return space.probability(event)
        case "|", [_, condition]:
            return space.probability(space.intersection(elements)) / space.probability(condition)
        case "not", [event]:
            return space.complement(event)
        case "and" | "all" | "parallel" | "path", _:
            return space.intersection(elements)
        case "or" | "any" | "series" | "consequence", _:
            return space.union(elements)
        case "atleast", [count, *events]:
            return space.at_least(int(count), events)
        case "exactly", [count, *events]:
            return space.exactly(int(count), events)
        case "box", [choice, failure]:
            return {"yes": space.complement(failure), "no": failure, "skip": ALWAYS}[choice]
        case "=>", [subset, _]:
            return space.intersection(elements) is subset
        case "<=>", [left, right]:
            return left is right
        case "disjoint", _:
            return space.disjoint(elements)
        case "independent", _:
            return space.independent(elements)
    raise ValueError(f"'{name}' does not apply to events")


def _flatten(values: Iterable[Value]) -> list[Value]:
    flat: list[Value] = []
    for value in values:
        flat += _flatten(value) if isinstance(value, list) else [value]
    return flat
