"""Which elements of which givens an event is made of. Within one family, events whose footprints are apart are
independent (Coq: `separate_apart`)."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.terms import ONE, Op, Term
from ccdproof.core.walk import postorder
from ccdproof.encoding.normal_form import normal
from ccdproof.kernel.induction.folds import VOTES, at, fresh_position, length_of, mentions
from ccdproof.kernel.induction.naturals import Known
from ccdproof.kernel.proof import Families

Span = tuple[Term, Term] | None  # from one index up to another; None for all of them


class Patch(NamedTuple):
    """Some elements of one given: a span for each of its levels."""

    given: Term
    spans: tuple[Span, ...]


def footprint(event: Term) -> list[Patch]:
    """Of an event or a list of them."""
    return list(dict.fromkeys(patch for part in postorder((event,), children=_inputs) for patch in _patches(part)))


def _inputs(event: Term) -> Sequence[Term]:
    """What a vote's count or a `WHEN` mentions is the same in every outcome."""
    return () if event.op in (Op.ITEM, Op.FOLD, Op.WHEN) else event.args[1:] if event.op in VOTES else event.args


def _patches(event: Term) -> list[Patch]:
    if event.op is Op.VAR:
        return [Patch(event, ())]
    if event.op is Op.ITEM:
        ((given, spans),), index = footprint(event.args[0]), event.args[1]
        return [Patch(given, (*spans, (index, build.add(index, ONE))))]
    if event.op is Op.FOLD:
        position = fresh_position()
        patches = footprint(at(event, position))
        return [Patch(given, tuple(_swept(s, position, length_of(event)) for s in spans)) for given, spans in patches]
    return []


def _swept(span: Span, position: Term, length: Term) -> Span:
    """All that a span covers as the position runs up to the length."""
    if span is None or not any(mentions(end, position) for end in span):
        return span
    start, stop = (normal(build.sub(end, position)) for end in span)
    if mentions(start, position) or mentions(stop, position):
        return None
    return start, build.sub(build.add(stop, length), ONE)


def are_apart(first: Iterable[Patch], second: Iterable[Patch], known: Known) -> bool:
    def misses(a: Span, b: Span) -> bool:
        return a is not None and b is not None and (known.is_at_most(a[1], b[0]) or known.is_at_most(b[1], a[0]))

    pairs = itertools.product(first, second)
    return all(a.given is not b.given or any(map(misses, a.spans, b.spans)) for a, b in pairs)


def has_apart_elements(folded: Term, known: Known) -> bool:
    """Whether the bodies at any two positions are apart."""
    earlier = fresh_position()
    later = build.add(earlier, ONE, fresh_position())
    inside = known.inside(later, length_of(folded))
    return are_apart(footprint(at(folded, earlier)), footprint(at(folded, later)), inside)


def is_in_one_family(events: Iterable[Term], families: Families) -> bool:
    names = {patch.given for event in events for patch in footprint(event)}
    return any(names <= family for family in families)


def are_independent(events: Sequence[Term], families: Families, known: Known) -> bool:
    """Of events and lists of them: all lie in one family, and no two share anything (Coq: `independent_mapped`)."""

    def is_spread_out(items: Term, known: Known) -> bool:
        if not items.type.depth:
            return True
        if items.op is Op.LIST:
            return are_independent(items.args, families, known)
        position = fresh_position()
        inner = is_spread_out(at(items, position), known.inside(position, length_of(items)))
        return inner and has_apart_elements(items, known)

    pairs = itertools.combinations(map(footprint, events), 2)
    return (
        is_in_one_family(events, families)
        and all(are_apart(a, b, known) for a, b in pairs)
        and all(is_spread_out(items, known) for items in events)
    )
