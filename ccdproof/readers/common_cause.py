"""Common-cause groups, as Open-PSA means them: a member fails with any of the independent causes that include it."""

from __future__ import annotations

import itertools
import math
from collections.abc import Iterable, Mapping, Sequence

from ccdproof.core import build
from ccdproof.core.arithmetic import minus, plus, times
from ccdproof.core.conditions import ROUNDING_OF_SHARES, Rule
from ccdproof.core.model import CommonCause
from ccdproof.core.names import cause_name
from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd.scope import BUILT_IN

MAX_CAUSES = 50_000
FIRST_LEVEL = {"beta-factor": 2, "MGL": 2, "alpha-factor": 1, "phi-factor": 1}


def define_group(builder: Builder, group: CommonCause, short_names: Sequence[str], place: Place) -> list[Term]:
    """Adds the causes to the model, and returns each member's event."""
    size, labels = len(group.members), builder.model.labels
    shares = _shares(group.model, size, group.factors)
    if sum(math.comb(size, k) for k in shares) > MAX_CAUSES:
        raise InputError(f"this group has too many combinations of members: the limit is {MAX_CAUSES:,}", place)
    if group.model == "phi-factor":
        _check_phi(builder, group, place)
    causes: list[list[Term]] = [[] for _ in group.members]
    made_from = (group.total, *group.factors.values())
    for k, share in shares.items():
        for subset in itertools.combinations(range(size), k):
            name = cause_name(group.name, [short_names[index] for index in subset])
            cause = builder.component(name, times(share, group.total), place, place, BUILT_IN, made_from)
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


def differs_from_one(shares: Iterable[Term]) -> Term:
    """The claim that they miss a sum of 1 by more than published factors do through rounding."""
    return build.lt(number(ROUNDING_OF_SHARES), build.apply(Op.ABS, NUMBER, (minus(plus(*shares), ONE),)))


def _check_phi(builder: Builder, group: CommonCause, place: Place) -> None:
    """Unlike the other models, this one gives each cause of a level the whole share of that level, as SCRAM does."""
    builder.require(Rule.ABOUT_ONE, "the factors of a phi-factor model", plus(*group.factors.values()), place)
    peers = len(group.members) - 1
    shares = [times(number(math.comb(peers, k - 1)), factor) for k, factor in group.factors.items()]
    builder.warn(
        place,
        "under phi each factor is the share of every single cause of its level, as in SCRAM, ",
        "so a member's causes sum to ",
        times(plus(*shares), group.total),
        " and not to ",
        group.total,
        when=differs_from_one(shares),
    )


def _shares(model: str, size: int, factors: Mapping[int, Term]) -> Mapping[int, Term]:
    """For each k, the share of a member's probability that goes to one cause which fails k members."""

    def among_peers(k: int, share: Term) -> Term:
        return build.div(share, number(math.comb(size - 1, k - 1)))

    def of_level(k: int) -> Term:
        return times(ONE, *(factors[j] for j in range(2, k + 1)), build.complement(factors.get(k + 1, ZERO)))

    if model == "beta-factor":
        return {1: build.complement(factors[size]), size: factors[size]}
    if model == "MGL":
        return {k: among_peers(k, of_level(k)) for k in (1, *factors)}
    if model == "alpha-factor":
        weighted = {k: times(number(k), alpha) for k, alpha in factors.items()}
        return {k: among_peers(k, build.div(share, plus(*weighted.values()))) for k, share in weighted.items()}
    return factors
