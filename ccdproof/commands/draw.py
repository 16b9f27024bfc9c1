"""`draw`."""

from __future__ import annotations

from collections.abc import Sequence
from types import SimpleNamespace as Arguments

from ccdproof.analysis.partition import partition_warnings
from ccdproof.analysis.reduction import Reducer, in_rows
from ccdproof.commands import inputs
from ccdproof.commands.output import Output
from ccdproof.core.model import Diagram, Study
from ccdproof.core.places import InputError
from ccdproof.core.space import Occurring
from ccdproof.findings import Finding
from ccdproof.report.pictures import diagram_numbers, outcome_named, sheet_of, witnessed
from ccdproof.statements.obligations import Obligation
from ccdproof.writers.plain import listed


def draw(arguments: Arguments) -> Output:
    model = inputs.model_of(arguments)
    if arguments.failed is None:
        return _picture(model, arguments, None, None)
    names = filter(None, map(str.strip, arguments.failed.split(",")))
    return _picture(model, arguments, outcome_named(model, names), None)


def draw_counterexample(
    obligations: Sequence[Obligation], position: int, finding: Finding, arguments: Arguments
) -> Output:
    obligation = obligations[position]
    return _picture(obligation.model, arguments, *witnessed(obligation, finding))


def _picture(model: Study, arguments: Arguments, failed: Occurring | None, refuted: Diagram | None) -> Output:
    inputs.spare_inputs(arguments, model)
    sheet = sheet_of(model, failed, arguments.width)
    candidates = [refuted.name] if refuted else list(model.diagrams or model.outcomes())
    if not arguments.name and len(candidates) != 1:
        raise InputError(f"say what to draw with --name; the model has {listed(candidates[:12], 'no diagram or gate')}")
    name = arguments.name or candidates[0]
    if name not in model.diagrams:
        return Output(sheet.fault_tree(name, model.select([name])[name]), model.notes)
    if arguments.complete or arguments.reduced:
        reducer = Reducer(model.diagrams[name], model)
        diagram = reducer.completed() if arguments.complete else reducer.reduced()
    else:
        diagram = in_rows(model).diagrams[name]
    picture = sheet.diagram(diagram, diagram_numbers(model, diagram))
    return Output(picture, model.notes + partition_warnings(model, [model.diagrams[name]]))
