"""Theorems as small trees, and their `.ccd` text."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from fractions import Fraction

# A name has the same type in every theorem, so a theorem's `given` lines follow from the names that it uses.
TYPES = {
    "F": "[event]",
    "G": "[event]",
    "M": "[[event]]",
    "a": "event",
    "b": "event",
    "x": "number",
    "y": "number",
    "c": "choice",
    "d": "choice",
}
INFIX = {"+", "-", "*", "/", "==", "!=", "<", "<=", ">", ">=", "and", "or", "=>", "<=>", "|"}


@dataclass(frozen=True)
class Apply:
    """An operator or built-in with its operands. `|` is a conditional probability, and `list` a written-out list."""

    operator: str
    operands: tuple[Term, ...]


@dataclass(frozen=True)
class Each:
    """A comprehension. Each clause has a variable and the list that it ranges over."""

    body: Term
    clauses: tuple[tuple[str, Term], ...]


Term = Fraction | str | Apply | Each  # a string is a name


@dataclass(frozen=True)
class Theorem:
    assumptions: tuple[Term, ...]
    claim: Term

    def leaves(self) -> set[Fraction | str]:
        terms = (*self.assumptions, self.claim)
        return {part for term in terms for part in subterms(term) if isinstance(part, Fraction | str)}

    def givens(self) -> dict[str, str]:
        """The type of each given name."""
        used = self.leaves()
        return {name: kind for name, kind in TYPES.items() if name in used}

    def text(self, name: str) -> str:
        lines = [f"given {given}: {kind}" for given, kind in self.givens().items()]
        lines += [f"assume {text(assumption)}" for assumption in self.assumptions]
        lines.append(f"show {text(self.claim)}")
        return f"theorem {name} {{\n  " + "\n  ".join(lines) + "\n}"


def subterms(term: Term) -> Iterator[Term]:
    """The term and everything in it."""
    yield term
    match term:
        case Apply(_, operands):
            for operand in operands:
                yield from subterms(operand)
        case Each(body, clauses):
            yield from subterms(body)
            for _, source in clauses:
                yield from subterms(source)


def rewrite(term: Term, change: Callable[[Term], Term]) -> Term:
    """Apply `change` to every subterm, from the leaves up."""
    match term:
        case Apply(operator, operands):
            term = Apply(operator, tuple(rewrite(operand, change) for operand in operands))
        case Each(body, clauses):
            term = Each(rewrite(body, change), tuple((name, rewrite(source, change)) for name, source in clauses))
    return change(term)


def text(term: Term) -> str:
    match term:
        case Apply("|", (event, condition)):
            return f"P({_operand(event)} | {_operand(condition)})"
        case Apply("if", (condition, then, otherwise)):
            return f"if {_operand(condition)} then {_operand(then)} else {_operand(otherwise)}"
        case Apply("not", (operand,)):
            return f"not {_operand(operand)}"
        case Apply("list", operands):
            return f"[{', '.join(map(text, operands))}]"
        case Apply("+" | "-" as operator, (Apply("+" | "-") as left, right)):
            # `a + b + c` and `(a + b) + c` need not be one term to the prover. Brackets still arise on the right.
            return f"{text(left)} {operator} {_operand(right)}"
        case Apply(operator, operands) if operator in INFIX:
            return f" {operator} ".join(map(_operand, operands))
        case Apply(operator, operands):
            return f"{operator}({', '.join(map(text, operands))})"
        case Each(body, clauses):
            loops = " ".join(f"for {name} in {_operand(source)}" for name, source in clauses)
            return f"[{_operand(body)} {loops}]"
        case _:
            return str(term)


def _operand(term: Term) -> str:
    """In brackets if it has an operator at its top."""
    match term:
        case Apply(operator, _) if operator != "|" and operator in {*INFIX, "if", "not"}:
            return f"({text(term)})"
        case Fraction() if term < 0 or term.denominator != 1:
            return f"({term})"
        case _:
            return text(term)
