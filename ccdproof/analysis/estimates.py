"""Every quantity of a model, with its enclosure."""

from __future__ import annotations

from collections.abc import Mapping

from ccdproof.analysis.bdd import Budget, TooLarge
from ccdproof.analysis.partition import partition_warnings
from ccdproof.analysis.quantify import Quantifier, grounded
from ccdproof.core.caveats import limit_caveats
from ccdproof.core.domain import whole_domain
from ccdproof.core.enclose import Encloser, Value, enclosure
from ccdproof.core.errors import InputError, LimitError, UndefinedError
from ccdproof.core.ground import Grounder
from ccdproof.core.interval import Interval
from ccdproof.core.model import Diagram, Measure, Model
from ccdproof.core.results import Estimate, Evaluation, PathTable
from ccdproof.core.terms import Term

_MOST_PATHS_FROM_RULES = 256


def path_measures(diagram: Diagram) -> dict[str, Measure]:
    return {f"{diagram.name}#{row}": Measure(path.value, path.place) for row, path in enumerate(diagram.paths)}


def evaluate(model: Model, budget: Budget, *, rough: bool = False) -> Evaluation:
    """Every quantity and every path."""
    listed = model.diagrams
    if any(diagram.by_rules for diagram in listed.values()):
        from ccdproof.analysis.reduction import in_rows

        rows = in_rows(model).diagrams
        listed = {n: rows[n] if len(rows[n].paths) <= _MOST_PATHS_FROM_RULES else d for n, d in listed.items()}
    paths = {name: path for diagram in listed.values() for name, path in path_measures(diagram).items()}
    quantities = model.quantities()
    found, notes = estimate_or_bound(model, quantities | paths, budget, rough=rough)
    tables = {
        name: PathTable(
            tuple(box.name for box in diagram.boxes),
            tuple((path.cells, path.consequence, found[f"{name}#{row}"]) for row, path in enumerate(diagram.paths)),
        )
        for name, diagram in listed.items()
    }
    notes += model_warnings(model, budget)
    return Evaluation({name: found[name] for name in quantities}, tables, (*model.notes, *notes))


def model_warnings(model: Model, budget: Budget) -> list[str]:
    """What the model's quantities leave out without its author having said so."""
    return partition_warnings(model, model.diagrams.values(), budget) + limit_warnings(model)


def limit_warnings(model: Model) -> list[str]:
    if not model.has_open_numbers:
        return []
    terms = [measure.term for measure in model.quantities().values()]
    values, grounder = Encloser(Quantifier(model, []).box.get), Grounder()
    used = set(model.components_of(terms))
    limits = [limit for limit in whole_domain(model, terms).limits if not used.isdisjoint(limit.components)]
    doubtful = [limit for limit in limits if enclosure(values, grounder.ground(limit.claim)) != Interval.point(1)]
    return limit_caveats(model, model.open_numbers(terms), doubtful)


def estimate_or_bound(
    model: Model, measures: Mapping[str, Measure], budget: Budget, *, rough: bool = False
) -> tuple[dict[str, Estimate], list[str]]:
    """Where the exact sums do not fit in memory they are bounded instead, and a note says so."""
    try:
        return estimate(model, measures, budget, rough=rough), []
    except TooLarge as error:
        notes = [f"{error}, so the values are bounded, not computed"]
    return estimate(model, measures, budget, rough=True), notes


def estimate(
    model: Model, measures: Mapping[str, Measure], budget: Budget | None = None, *, rough: bool = False
) -> dict[str, Estimate]:
    """With `rough`, gates that are too large for the budget are bounded rather than refused."""
    terms = {name: grounded(model, *measure) for name, measure in measures.items()}
    quantifier = Quantifier(model, list(terms.values()), budget)
    if rough:
        from ccdproof.analysis.bounds import rough_encloser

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
                from ccdproof.analysis.ranges import Ranger

                ranger = ranger or Ranger(quantifier)
                low, high = ranger.extremes(term)
                settled = low.bound if low.bound == high.bound else None
                estimates[term] = Estimate(settled, low.bound, high.bound, low.tight and high.tight)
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
