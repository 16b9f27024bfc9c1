"""Reads the model, the probability and the factors of a common-cause group."""

from __future__ import annotations

from collections.abc import Callable

from ccdproof.core.terms import Term
from ccdproof.readers.common_cause import FIRST_LEVEL
from ccdproof.readers.mef.xml import Element


def total_and_factors(group: Element, size: int, value: Callable[[Element], Term]) -> tuple[Term, dict[int, Term]]:
    model = group["model"]
    if model not in FIRST_LEVEL:
        group.fail(f"the common-cause model '{model}' is not supported; the models are {', '.join(FIRST_LEVEL)}")
    for part in group.children:
        if part.tag not in ("members", "distribution", "factors", "factor"):
            part.refuse("in a common-cause group")
    distributions = [part for part in group.children if part.tag == "distribution"]
    if len(distributions) != 1:
        group.fail("a common-cause group needs one <distribution>")
    return value(distributions[0].parts(1)[0]), _factors(group, model, size, value)


def _factors(group: Element, model: str, size: int, value: Callable[[Element], Term]) -> dict[int, Term]:
    elements = [
        factor
        for part in group.children
        if part.tag in ("factors", "factor")
        for factor in (part.children if part.tag == "factors" else (part,))
    ]
    first = size if model == "beta-factor" else FIRST_LEVEL[model]
    factors: dict[int, Term] = {}
    level = first - 1
    for element in elements:
        if element.tag != "factor":
            element.refuse("in <factors>")
        level = element.count("level") if "level" in element.attributes else level + 1
        if model == "beta-factor" and level == 2 and not factors:
            level = size  # the one factor is often marked as level 2, whatever the group's size
        if not first <= level <= size or level in factors:
            element.fail(
                f"this {model} group takes one factor for each level from {first} to {size}, not level {level} here"
            )
        factors[level] = value(element.parts(1)[0])
    missing = [level for level in range(first, max(factors, default=first) + 1) if level not in factors]
    if missing:
        group.fail(f"the factor for level {missing[0]} is missing")
    return dict(sorted(factors.items()))
