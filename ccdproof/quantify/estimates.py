"""Quantities of a model, each with its enclosure."""

from __future__ import annotations

from collections.abc import Mapping

from ccdproof.core.domain import domain_of
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.model import Measure, Study
from ccdproof.core.places import InputError
from ccdproof.core.results import Estimate
from ccdproof.core.terms import Term
from ccdproof.quantify.bdd.manager import TooLarge
from ccdproof.quantify.dynamic.entry import Need, in_static_form
from ccdproof.quantify.quantifier import Quantifier, grounded
from ccdproof.reals.enclose import Value


def estimate_or_bound(
    model: Study, measures: Mapping[str, Measure], *, rough: bool = False
) -> tuple[dict[str, Estimate], list[str]]:
    """Where the exact sums do not fit in memory they are bounded instead, and a note says so."""
    model, measures, notes = _static(model, measures)
    try:
        return estimate(model, measures, rough=rough), notes
    except TooLarge as error:
        notes.append(f"{error}, so the values are bounded, not computed")
    return estimate(model, measures, rough=True), notes


def _static(model: Study, measures: Mapping[str, Measure]) -> tuple[Study, dict[str, Measure], list[str]]:
    static, terms, notes = in_static_form(model, [grounded(model, *each) for each in measures.values()], Need.NUMBERS)
    return (
        static,
        {name: Measure(term, measures[name].place) for name, term in zip(measures, terms, strict=True)},
        notes,
    )


def estimate(model: Study, measures: Mapping[str, Measure], *, rough: bool = False) -> dict[str, Estimate]:
    """With `rough`, gates that are too large for the budget are bounded rather than refused."""
    model, measures, _ = _static(model, measures)
    terms = {name: term for name, (term, _) in measures.items()}
    quantifier = Quantifier(model, list(terms.values()))
    if rough:
        from ccdproof.quantify.bounds import rough_encloser

        enclose = rough_encloser(quantifier).number
    estimates: dict[Term, Estimate] = {}
    ranger = None
    for name, term in terms.items():
        try:
            if term in estimates:
                continue
            if rough:
                estimates[term] = _at_a_point(enclose(term))
            elif model.has_open_numbers and model.open_numbers([term]):
                from ccdproof.quantify.ranges.attained import is_attained
                from ccdproof.quantify.ranges.ranger import Ranger

                ranger = ranger or Ranger(quantifier)
                low, high = ranger.bounds(term)
                tight = all(is_attained(quantifier, term, end, ranger.box_of(term)) for end in (low, high))
                # Bounds that meet give a value only if some values of the parameters are allowed at all.
                is_allowed = tight or not any(
                    limit.parameters[0] in model.ranges for limit in domain_of(model, [term]).limits
                )
                settled = low.bound if low.bound == high.bound and is_allowed else None
                estimates[term] = Estimate(settled, low.bound, high.bound, tight)
            else:
                estimates[term] = _at_a_point(quantifier.precisely(term))
        except UndefinedError as error:
            raise InputError(f"'{name}' has no value: {error}", measures[name].place) from None
        except TooLarge:
            raise
        except LimitError as error:
            raise InputError(f"'{name}' cannot be computed: {error}", measures[name].place) from None
    return {name: estimates[term] for name, term in terms.items()}


def _at_a_point(value: Value) -> Estimate:
    if value is None:
        return Estimate(None, None, None, False)
    if value.has_digits(12):
        return Estimate(value.middle, *value, True)
    # What cancels to nothing at the highest precision is 0 for every practical purpose, though not to 12 digits.
    vanishes = value.holds(0) and value.width * 10**1000 < 1
    return Estimate(value.low * 0 if vanishes else None, *value, False)
