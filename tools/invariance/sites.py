"""Applies a change at random places of a model's terms."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, replace
from random import Random

from tools.invariance.syntax import Kind, Model, Statement, Term, definition


@dataclass(frozen=True)
class Site:
    random: Random
    declared: list[Statement]  # the new model's statements so far

    def declare(self, keyword: str, term: Term) -> Term:
        """Names the term, just before the statement in which it stands."""
        name = f"new{len(self.declared)}"
        self.declared.append(definition(keyword, name, term))
        return Term(term.kind, name)


Change = Callable[[Term, Site], Term]


def changed(model: Model, seed: str, change: Change, share: float) -> Model:
    """A place's luck depends only on the seed and the place, so it stays the same while the model is shrunk."""
    statements: list[Statement] = []

    def visit(term: Term, place: str) -> Term:
        term = replace(term, args=visit_all(term.args, place))
        random = Random(f"{seed} {place}")
        if term.kind is Kind.FIXED or random.random() >= share:
            return term
        return change(term, Site(random, statements))

    def visit_all(terms: tuple[Term, ...], place: str) -> tuple[Term, ...]:
        return tuple(visit(term, f"{place}.{index}") for index, term in enumerate(terms))

    for statement in model.statements:
        terms = visit_all(statement.terms, statement.label)
        statements.append(replace(statement, terms=terms))
    return model.having(statements)
