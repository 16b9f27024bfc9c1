"""Draws a model, and gives it theorems whose thresholds lie near the values of its measures."""

from __future__ import annotations

import contextlib
import math
from random import Random

from tools.invariance.draft import Draft
from tools.invariance.families import FAMILIES, Family
from tools.invariance.families.theorems import theorem
from tools.invariance.product import Enclosure, InternalError, enclosures
from tools.invariance.syntax import Model, claim, literal, number

# The most that one model has. Many small models find more than a few large ones, and are easier to read.
_FAMILIES = 7
_THRESHOLDS = 2


def generate(seed: str) -> Model:
    draft = Draft(Random(seed))
    for family in _some_families(draft):
        family.add(draft)
    model = draft.model()
    values: dict[str, Enclosure] = {}
    with contextlib.suppress(InternalError):  # the first relation meets it again, and reports it
        values = enclosures(model.sources())
    for measure in model.stating("measure")[-_THRESHOLDS:]:
        _add_threshold(draft, measure.label, values.get(measure.label, Enclosure(0, 1, tight=False)))
    return draft.model()


def _some_families(draft: Draft) -> list[Family]:
    while True:
        chosen = [family for family in FAMILIES if draft.chance(family.share)]
        if len(chosen) <= _FAMILIES:
            return chosen


def _add_threshold(draft: Draft, measure: str, value: Enclosure) -> None:
    relation, end = draft.pick(("<=", value.upper), (">=", value.lower))
    end = end if math.isfinite(end) else 0
    margin = draft.pick(-0.1, -0.001, 0.001, 0.1) * (abs(end) or 0.01)
    theorem(draft, claim(relation, number(measure), literal(end + margin)))
