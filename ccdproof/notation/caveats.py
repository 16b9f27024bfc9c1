"""The words for what a result takes for granted although its author did not write it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ccdproof.core.domain import Limit, Requirement
from ccdproof.core.guards import Demand, Partial
from ccdproof.core.model import Study
from ccdproof.core.names import quoted, symbol_text
from ccdproof.core.terms import Term
from ccdproof.notation.term_text import excerpt

_MOST_NAMED = 24
_CASES = {
    Partial.DIVISION: "no divisor is 0",
    Partial.ROOT: "no root is taken of a negative number",
    Partial.LOGARITHM: "each logarithm is of a positive number",
    Partial.ARC_SINE: "each arc sine is of a number in [-1, 1]",
    Partial.TANGENT: "each tangent has a value",
    Partial.INDEX: "each index lies within its list",
    Partial.SLICE: "no slice has a negative end",
    Partial.ZIP: "lists side by side are equally long",
    Partial.COUNT: "no factorial or binomial is of a negative number",
    Partial.EXTREME: "no min or max is of an empty list",
}


def some(names: Iterable[str], most: int = _MOST_NAMED) -> str:
    distinct = list(dict.fromkeys(names))
    more = f" and {len(distinct) - most:,} more" if len(distinct) > most else ""
    return ", ".join(distinct[:most]) + more


def demand_caveats(demands: Sequence[Demand]) -> list[str]:
    by_kind: dict[Partial, list[Term]] = {}
    for demand in demands:
        by_kind.setdefault(demand.kind, []).append(demand.subject)
    return [
        f"this speaks only of the cases in which {_CASES[kind]}: {some(map(excerpt, subjects))}"
        for kind, subjects in by_kind.items()
    ]


def limit_caveats(model: Study, parameters: Sequence[Term], limits: Sequence[Limit]) -> list[str]:
    """`parameters` are those that the result depends on."""
    caveats = []
    for requirement in Requirement:
        alike = [limit for limit in limits if limit.requirement is requirement]
        limited = {name for limit in alike for name in limit.parameters}
        if alike:
            names = some(symbol_text(name) for name in [p for p in parameters if p in limited] or parameters)
            sources = some(_source(model, limit) for limit in alike)
            caveats.append(f"this speaks only of the values of {names} for which each {requirement.value}: {sources}")
    return caveats


def _source(model: Study, limit: Limit) -> str:
    first, *others = limit.components
    name = quoted(first.owner if limit.requirement is Requirement.SUM else first.value)
    place = model.components[first].place
    where = f" ({place.source.name}:{place.line})" if place else ""
    return f"{name}{where}" + (f" and {len(others):,} like it" if others else "")
