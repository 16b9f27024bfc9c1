"""`eval`, `formula`, `simulate`, `cutsets` and `importance`."""

from __future__ import annotations

from argparse import Namespace
from collections.abc import Sequence

from ccdproof.analysis import estimates
from ccdproof.analysis.bdd import Budget
from ccdproof.analysis.partition import partition_warnings
from ccdproof.cli import inputs
from ccdproof.cli.console import OK, warn
from ccdproof.core import build
from ccdproof.core.errors import InputError
from ccdproof.core.model import Measure, Model
from ccdproof.core.results import Estimate, Sampled
from ccdproof.core.terms import Term
from ccdproof.readers.load import load
from ccdproof.tasks.sweep import sweep, sweep_values
from ccdproof.writers import documents, tables
from ccdproof.writers.plain import figure


def evaluate(arguments: Namespace) -> int:
    if arguments.sweep:
        return _sweep(arguments)
    evaluation, _ = inputs.analyse(
        arguments, lambda model, budget: estimates.evaluate(model, budget, rough=arguments.bounds)
    )
    warn(evaluation.notes)
    if arguments.json:
        print(documents.document(**documents.evaluation_json(evaluation)))
    else:
        print(
            tables.csv_text(tables.evaluation_rows(evaluation)) if arguments.csv else tables.evaluation_text(evaluation)
        )
    return OK


def _sweep(arguments: Namespace) -> int:
    name, text = arguments.sweep
    values, settings = sweep_values(text), inputs.settings(arguments)
    points = inputs.within_limits(
        arguments, lambda budget: sweep(lambda more: load(arguments.paths, {**settings, **more}), name, values, budget)
    )
    warn(note for _, point in points for note in point.notes)
    if arguments.json:
        rows = [{"at": documents.nearest(at.value), **documents.evaluation_json(point)} for at, point in points]
        print(documents.document(sweep=name, points=rows))
    else:
        print(tables.csv_text(tables.sweep_rows(name, points)) if arguments.csv else tables.sweep_text(name, points))
    return OK


def _events(model: Model, names: Sequence[str]) -> dict[str, Term]:
    events = model.select(names)
    if not events:
        raise InputError("the model has no consequence, top gate or named event to analyse")
    return events


def _measures(model: Model, names: Sequence[str]) -> dict[str, Measure]:
    """The quantities with these names, an event's name standing for its probability; by default, all."""
    known = model.quantities()
    if known and not names:
        return known
    others = [name for name in names if name not in known]
    events = _events(model, others) if others or not names else {}
    known |= {name: Measure(build.probability(event)) for name, event in events.items()}
    return {name: known[name] for name in names or events}


def formula(arguments: Namespace) -> int:
    from ccdproof.analysis.formulas import formulas
    from ccdproof.writers.formulas import formulas_json, formulas_text

    def work(model: Model, budget: Budget) -> str:
        model.notes += partition_warnings(model, model.diagrams.values(), budget)
        found = formulas(model, _measures(model, arguments.event), in_parameters=arguments.parameters)
        return (
            documents.document(formulas=formulas_json(found))
            if arguments.json
            else formulas_text(found, latex=arguments.latex)
        )

    text, notes = inputs.analyse(arguments, work)
    warn(notes)
    print(text)
    return OK


def simulate(arguments: Namespace) -> int:
    from ccdproof.analysis import simulate as monte_carlo

    def work(model: Model, budget: Budget) -> tuple[dict[str, Sampled], dict[str, Estimate]]:
        model.notes += partition_warnings(model, model.diagrams.values(), budget)
        measures = _measures(model, ())
        sampled = monte_carlo.simulate(model, measures, budget, arguments.samples, arguments.seed, arguments.confidence)
        return sampled, estimates.estimate_or_bound(model, measures, budget)[0]

    (sampled, exact), notes = inputs.analyse(arguments, work)
    warn(notes)
    if arguments.json:
        run = {"samples": arguments.samples, "seed": arguments.seed, "confidence": arguments.confidence}
        print(documents.document(**run, values=documents.simulation_json(sampled, exact)))
    else:
        level = f"{100 * arguments.confidence:.10g}%"
        heading = f"{arguments.samples:,} samples, seed {arguments.seed}, {level} confidence intervals"
        print(tables.simulation_text(sampled, exact, heading))
    return OK


def cutsets(arguments: Namespace) -> int:
    from ccdproof.analysis.cutsets import cut_sets

    found, notes = inputs.analyse(
        arguments,
        lambda model, budget: cut_sets(
            model, _events(model, arguments.event), budget, arguments.max_order, arguments.max_count
        ),
    )
    warn(notes)
    if arguments.json:
        print(documents.document(events={name: documents.cut_sets_json(sets) for name, sets in found.items()}))
    else:
        print(
            tables.sections_text(
                [
                    (f"{name}: {tables.cut_set_heading(sets)}", tables.cut_set_rows(sets), sets.notes)
                    for name, sets in found.items()
                ]
            )
        )
    return OK


def importance(arguments: Namespace) -> int:
    from ccdproof.analysis import importance as failure_modes

    found, notes = inputs.analyse(
        arguments, lambda model, budget: failure_modes.importance(model, _events(model, arguments.event), budget)
    )
    warn(notes)
    if arguments.json:
        print(documents.document(events={name: documents.importance_json(table) for name, table in found.items()}))
        return OK
    sections = [
        (f"{name}: probability {figure(t.probability, 12)}", tables.importance_rows(t), t.notes)
        for name, t in found.items()
    ]
    print(tables.sections_text([("failure modes", tables.failure_mode_rows(found), ()), *sections][len(found) == 1 :]))
    return OK
