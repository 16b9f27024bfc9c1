"""Common-cause groups, as Open-PSA means them: a member fails with any of the independent causes that include it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Mapping, Sequence

from ccdproof.core import build
from ccdproof.core.model import CommonCause
from ccdproof.core.names import cause_name
from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import EVENT, ONE, ZERO, Term, number
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd.scope import BUILT_IN
from ccdproof.readers.lifetimes import add, mul

MAX_CAUSES = 50_000
FIRST_LEVEL = {"beta-factor": 2, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}


def define_group(builder: Builder, group: CommonCause, short_names: Sequence[str], place: Place) -> list[Term]:
    """Adds the causes to the model, and returns each member's event."""
    size, labels = len(group.members), builder.model.labels
    shares = _shares(group.model, size, group.factors)
    if sum(math.comb(size, k) for k in shares) > MAX_CAUSES:
        raise InputError(f"this group has too many combinations of members: the limit is {MAX_CAUSES:,}", place)
    causes: list[list[Term]] = [[] for _ in group.members]
    made_from = (group.total, *group.factors.values())
    for k, share in shares.items():
        for subset in itertools.combinations(range(size), k):
            name = cause_name(group.name, [short_names[index] for index in subset])
            cause = builder.component(name, mul(share, group.total), place, place, BUILT_IN, made_from)
            members = [group.members[index] for index in subset]
            if any(member in labels for member in members):
                words = " and ".join(labels.get(member, member) for member in members)
                labels[name] = f"{words}, alone" if k == 1 else f"Common cause: {words}"
            for index in subset:
                causes[index].append(cause)
    events = [build.any_of(own, EVENT) for own in causes]
    if not any(builder.is_set(cause.value) for own in causes for cause in own):
        builder.model.groups.append(group._replace(events=tuple(events)))
    return events


def _shares(model: str, size: int, factors: Mapping[int, Term]) -> Mapping[int, Term]:
    """For each k, the share of a member's probability that goes to one cause which fails k members."""

    def among_peers(k: int, share: Term) -> Term:
        return build.div(share, number(math.comb(size - 1, k - 1)))

    def of_level(k: int) -> Term:
        return mul(ONE, *(factors[j] for j in range(2, k + 1)), build.complement(factors.get(k + 1, ZERO)))

    if model == "beta-factor":
        return {1: build.complement(factors[size]), size: factors[size]}
    if model == "MGL":
        return {k: among_peers(k, of_level(k)) for k in (1, *factors)}
    if model == "alpha-factor":
        weighted = {k: mul(number(k), alpha) for k, alpha in factors.items()}
        return {k: among_peers(k, build.div(share, add(*weighted.values()))) for k, share in weighted.items()}
    return factors
