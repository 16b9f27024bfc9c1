"""What `eval` says of a model: every quantity and path, and what they leave out."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ccdproof.analysis.partition import partition_warnings
from ccdproof.core import build
from ccdproof.core.domain import whole_domain
from ccdproof.core.ground import Grounder
from ccdproof.core.model import Diagram, Measure, Study
from ccdproof.core.places import InputError
from ccdproof.core.results import Evaluation, PathTable, frequency_of
from ccdproof.core.terms import Term
from ccdproof.quantify.estimates import estimate_or_bound
from ccdproof.quantify.quantifier import Quantifier
from ccdproof.reals.enclose import Encloser, enclosure
from ccdproof.reals.interval import Interval

_MOST_PATHS_FROM_RULES = 256


def path_measures(diagram: Diagram) -> dict[str, Measure]:
    return {f"{diagram.name}#{row}": Measure(path.value, path.place) for row, path in enumerate(diagram.paths)}


def evaluate(model: Study, *, rough: bool = False) -> Evaluation:
    """Every quantity and every path."""
    listed = model.diagrams
    if any(diagram.by_rules for diagram in listed.values()):
        from ccdproof.analysis.reduction import in_rows

        rows = in_rows(model).diagrams
        listed = {n: rows[n] if len(rows[n].paths) <= _MOST_PATHS_FROM_RULES else d for n, d in listed.items()}
    paths = {name: path for diagram in listed.values() for name, path in path_measures(diagram).items()}
    quantities = model.results()
    found, notes = estimate_or_bound(model, with_frequencies(model) | paths, rough=rough)
    tables = {
        name: PathTable(
            tuple(box.name + "?" * box.is_question for box in diagram.boxes),
            tuple((path.cells, path.consequence, found[f"{name}#{row}"]) for row, path in enumerate(diagram.paths)),
        )
        for name, diagram in listed.items()
    }
    notes += model_warnings(model)
    frequencies = {name: found[frequency_of(name)] for name in model.frequencies()}
    values = {name: found[name] for name in quantities}
    return Evaluation(values, tables, (*model.notes, *notes), frequencies, result_units(model))


def with_frequencies(model: Study) -> dict[str, Measure]:
    return model.results() | {frequency_of(name): measure for name, measure in model.frequencies().items()}


def result_units(model: Study) -> dict[str, Fraction]:
    units = {name: model.units[name] for name in model.measures if name in model.units}
    for name, diagram in model.diagrams.items():
        if diagram.frequency and name in model.units:
            listed = (f"{name}.{consequence}" for consequence in diagram.consequences)
            units |= dict.fromkeys(
                listed if diagram.lists_frequencies else map(frequency_of, listed), model.units[name]
            )
    return units


def model_warnings(model: Study) -> list[str]:
    """What the model's quantities leave out without its author having said so."""
    return partition_warnings(model, model.diagrams.values()) + limit_warnings(model)


def limit_warnings(model: Study) -> list[str]:
    if not model.has_open_numbers:
        return []
    from ccdproof.notation.caveats import limit_caveats

    terms = [measure.term for measure in model.results().values()]
    values, grounder = Encloser(Quantifier(model, []).box.get), Grounder()
    used = set(model.components_of(terms))
    limits = [limit for limit in whole_domain(model, terms).limits if not used.isdisjoint(limit.components)]
    doubtful = [limit for limit in limits if enclosure(values, grounder.ground(limit.claim)) != Interval.point(1)]
    return limit_caveats(model, model.open_numbers(terms), doubtful)


def named_events(model: Study, names: Sequence[str]) -> dict[str, Term]:
    """By default, all the model's outcomes."""
    events = model.select(names)
    if not events:
        raise InputError("the model has no consequence, top gate or named event to analyse")
    return events


def named_quantities(model: Study, names: Sequence[str]) -> dict[str, Measure]:
    """An event's name stands for its probability. By default, all that `eval` lists."""
    known = with_frequencies(model)
    if known and not names:
        return known
    others = [name for name in names if name not in known]
    events = named_events(model, others) if others or not names else {}
    known |= {name: Measure(build.probability(event)) for name, event in events.items()}
    return {name: known[name] for name in names or events}
