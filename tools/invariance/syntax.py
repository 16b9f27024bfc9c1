"""The syntax tree of a generated model, and its text.

Every name in a model is unique, local ones too, so no rewrite has to think about capture.
"""

from __future__ import annotations

import enum
import re
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from tools.invariance.product import Sources

_INFIX = {"+", "-", "*", "/", "**", "and", "or", "<", "<=", ">", ">=", "==", "!=", "=>", "<=>"}
_CONSTANTS = {"always", "never", "year"}
_WORD = re.compile(r"\b[a-z]+\d+\b")


class Kind(enum.Enum):
    NUMBER = enum.auto()
    EVENT = enum.auto()
    CLAIM = enum.auto()
    LIST = enum.auto()
    FIXED = enum.auto()  # the grammar wants just this form here, as for a bound variable


@dataclass(frozen=True)
class Term:
    """`head` is a name, a literal, an operator, a function, or a layout with a `{}` for each argument."""

    kind: Kind
    head: str
    args: tuple[Term, ...] = ()

    @property
    def is_name(self) -> bool:
        return not self.args and self.head[0].isalpha() and self.head not in _CONSTANTS

    @property
    def is_literal(self) -> bool:
        return not self.args and self.head[0].isdigit()

    def walk(self) -> Iterator[Term]:
        yield self
        for argument in self.args:
            yield from argument.walk()

    def names(self) -> set[str]:
        """The names that it mentions; `valve` for `valve.stuck`."""
        return {term.head.partition(".")[0] for term in self.walk() if term.is_name}

    def __str__(self) -> str:
        if not self.args:
            return self.head
        if self.head in _INFIX:
            return f" {self.head} ".join(argument.as_operand() for argument in self.args)
        if "{}" in self.head:
            return self.head.format(*(argument.as_operand() for argument in self.args))
        return f"{self.head}({', '.join(map(str, self.args))})"

    def as_operand(self) -> str:
        needs_brackets = self.head in _INFIX or self.head.startswith(("if ", "not ", "-"))
        return f"({self})" if needs_brackets else str(self)


def number(head: str, *args: Term) -> Term:
    return Term(Kind.NUMBER, head, args)


def event(head: str, *args: Term) -> Term:
    return Term(Kind.EVENT, head, args)


def claim(head: str, *args: Term) -> Term:
    return Term(Kind.CLAIM, head, args)


def fixed(head: str, *args: Term) -> Term:
    return Term(Kind.FIXED, head, args)


def literal(value: float) -> Term:
    digits = number(f"{abs(value):.6g}")
    return number("-{}", digits) if value < 0 else digits


def listing(*elements: Term) -> Term:
    return Term(Kind.LIST, f"[{slots(len(elements))}]", elements)


def conditional(condition: Term, then: Term, otherwise: Term) -> Term:
    return Term(then.kind, "if {} then {} else {}", (condition, then, otherwise))


def slots(count: int) -> str:
    return ", ".join(["{}"] * count)


@dataclass(frozen=True)
class Statement:
    """`layout` has a `{}` for each term. `label` is the first name that it defines, or else just tells it apart."""

    label: str
    layout: str
    terms: tuple[Term, ...] = ()
    also_defines: tuple[str, ...] = ()
    files: Mapping[str, str] = field(default_factory=dict)  # what an import reads
    written_out: tuple[Statement, ...] = ()  # the same, without the import or the instance

    @property
    def keyword(self) -> str:
        return self.layout.partition(" ")[0]

    @property
    def defines(self) -> set[str]:
        return {self.label, *self.also_defines}

    def names(self) -> set[str]:
        return {name for term in self.terms for name in term.names()}

    def __str__(self) -> str:
        return self.layout.format(*self.terms)


def definition(keyword: str, name: str, term: Term) -> Statement:
    return Statement(name, f"{keyword} {name} = {{}}", (term,))


def text_of(statements: Iterable[Statement]) -> str:
    return "".join(f"{statement}\n" for statement in statements)


@dataclass(frozen=True)
class Model:
    statements: tuple[Statement, ...]
    time: str  # the parameter that lifetimes and averages use
    horizon: float  # every law is valid up to this time, and jumps only at its quarters
    settings: Mapping[str, str] = field(default_factory=dict)
    spelling: Mapping[str, str] = field(default_factory=dict)  # names that are written otherwise

    def having(self, statements: Iterable[Statement]) -> Model:
        return replace(self, statements=tuple(statements))

    def stating(self, *keywords: str) -> list[Statement]:
        return [statement for statement in self.statements if statement.keyword in keywords]

    def without(self, *keywords: str) -> Model:
        return self.having(statement for statement in self.statements if statement.keyword not in keywords)

    def defined(self) -> set[str]:
        return {name for statement in self.statements for name in statement.defines}

    def words(self) -> list[str]:
        """Every name and part of a name, with those of local variables, states and consequences."""
        return sorted(set(_WORD.findall(text_of(self.statements))))

    def spelt(self, text: str) -> str:
        return _WORD.sub(lambda word: self.spelling.get(word[0], word[0]), text)

    def sources(self) -> Sources:
        files = {"model.ccd": text_of(self.statements)}
        for statement in self.statements:
            files.update(statement.files)
        return Sources(
            tuple((name, self.spelt(text)) for name, text in files.items()),
            tuple(f"{self.spelt(name)}={value}" for name, value in self.settings.items()),
        )
