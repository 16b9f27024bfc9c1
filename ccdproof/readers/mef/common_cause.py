"""Common-cause groups: each member fails if one of the independent causes that include it occurs."""

from __future__ import annotations

import math
from collections.abc import Callable

from ccdproof.core import build
from ccdproof.core.terms import ONE, ZERO, Term, number
from ccdproof.readers.mef.expressions import add, mul
from ccdproof.readers.mef.xml import Element

MAX_CAUSES = 50_000
_FIRST_LEVEL = {"beta-factor": 2, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}


def cause_probabilities(
    group: Element, size: int, value: Callable[[Element], Term], differs_from_one: Callable[[Term], bool]
) -> dict[int, Term]:
    """For each k, the probability of a cause that fails a particular k members and no other."""
    model = group["model"]
    if model not in _FIRST_LEVEL:
        group.fail(f"the common-cause model '{model}' is not supported; the models are {', '.join(_FIRST_LEVEL)}")
    for part in group.children:
        if part.tag not in ("members", "distribution", "factors", "factor"):
            part.refuse("in a common-cause group")
    distributions = [part for part in group.children if part.tag == "distribution"]
    if len(distributions) != 1:
        group.fail("a common-cause group needs one <distribution>")
    total = value(distributions[0].parts(1)[0])
    factors = _factors(group, model, size, value)
    if model == "phi-factor" and differs_from_one(add(*factors.values())):
        group.fail("the factors of a phi-factor model must sum to 1")
    shares = _shares(model, size, factors)
    if sum(math.comb(size, k) for k in shares) > MAX_CAUSES:
        group.fail(f"this group has too many combinations of members: the limit is {MAX_CAUSES:,}")
    return {k: mul(share, total) for k, share in shares.items()}


def _factors(group: Element, model: str, size: int, value: Callable[[Element], Term]) -> dict[int, Term]:
    elements = [
        factor
        for part in group.children
        if part.tag in ("factors", "factor")
        for factor in (part.children if part.tag == "factors" else (part,))
    ]
    first = size if model == "beta-factor" else _FIRST_LEVEL[model]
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


def _shares(model: str, size: int, factors: dict[int, Term]) -> dict[int, Term]:
    def among_peers(k: int, share: Term) -> Term:
        return build.div(share, number(math.comb(size - 1, k - 1)))

    if model == "beta-factor":
        return {1: build.complement(factors[size]), size: factors[size]}
    if model == "MGL":
        return {
            k: among_peers(
                k, mul(ONE, *(factors[j] for j in range(2, k + 1)), build.complement(factors.get(k + 1, ZERO)))
            )
            for k in (1, *factors)
        }
    if model == "alpha-factor":
        weighted = {k: mul(number(k), alpha) for k, alpha in factors.items()}
        return {k: among_peers(k, build.div(share, add(*weighted.values()))) for k, share in weighted.items()}
    return factors
