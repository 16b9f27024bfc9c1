"""`reduce` and `convert`: the commands that write a model again."""

from __future__ import annotations

import os
from collections.abc import Sequence
from types import SimpleNamespace as Arguments

from ccdproof.analysis.reduction import MOST_ROWS, Reducer, frozen_parameters
from ccdproof.checking.run import Ticket
from ccdproof.checking.tickets import tickets_for
from ccdproof.commands import inputs
from ccdproof.commands.output import Output
from ccdproof.core.model import Diagram, Study
from ccdproof.core.places import InputError
from ccdproof.semantics.bind import present_meanings
from ccdproof.semantics.load import load_text, load_to_convert
from ccdproof.statements.revisions import same_consequences
from ccdproof.writers.ccd import ccd_text
from ccdproof.writers.mef import mef_text
from ccdproof.writers.plain import counted, listed


def _size(diagram: Diagram) -> str:
    return counted(len(diagram.paths), "rule" if diagram.by_rules else "path")


def reduce(arguments: Arguments) -> tuple[Output, list[str], list[Ticket]]:
    """The reduced model, a line on each diagram, and what must be proved before the model may be written."""
    model = inputs.model_of(arguments)
    inputs.spare_inputs(arguments, model)
    if not model.diagrams:
        raise InputError("the model has no diagram to reduce")
    forms, heads = {}, []
    meaning = present_meanings(model.written, model)
    for name, diagram in model.written.diagrams.items():
        reducer = Reducer(diagram, model, meaning)
        forms[name] = form = reducer.completed() if arguments.complete else reducer.reduced()
        heads.append(f"{name}: from {_size(diagram)} to {_size(form)}")
        if reducer.applies and reducer.reduced_size > MOST_ROWS:
            heads[-1] += f", since its reduced form has {reducer.reduced_size:,} paths"
        if not form.by_rules and (frozen := frozen_parameters(diagram)):
            heads.append(f"the rows of {name} hold only for the present value of {listed(frozen)}")
    text, notes = ccd_text(model, forms)
    # What Z3 compares with the original is the text, read back.
    written = load_text(text, "<reduced>")
    pairs = zip((d for d in model.diagrams.values() if d.has_decision_boxes), written.diagrams.values(), strict=True)
    owed = [obligation for before, after in pairs for obligation in same_consequences(before, after, model)]
    return Output(text, model.notes + notes), heads, tickets_for(owed)


def convert(arguments: Arguments) -> Output:
    suffix = os.path.splitext(arguments.output or "")[1].lower()[1:]
    is_imported = all(path.lower().endswith((".xml", ".dft")) for path in arguments.paths)
    target = arguments.to or (suffix if suffix in ("ccd", "xml", "dft") else "ccd" if is_imported else "xml")
    model = (
        inputs.model_of(arguments) if target == "dft" else load_to_convert(arguments.paths, inputs.settings(arguments))
    )
    inputs.spare_inputs(arguments, model)
    if arguments.event and target != "dft":
        raise InputError("--event chooses the top event of a Galileo file; the other formats hold the whole model")
    if target == "xml":
        inputs.refuse_dynamic(model, "Open-PSA has only static gates")
        text, changes = mef_text(model)
    else:
        text, changes = ccd_text(model) if target == "ccd" else _as_galileo(model, arguments.event)
    if model.written_out:
        changes.append(f"these are not kept as such, only what they mean for the results: {listed(model.written_out)}")
    return Output(text.removesuffix("\n"), model.notes + changes)


def _as_galileo(model: Study, names: Sequence[str]) -> tuple[str, list[str]]:
    from ccdproof.writers.galileo import galileo_text

    events = model.select(names)
    if len(events) != 1:
        raise InputError(f"a Galileo file has one top event; choose it with --event, from {listed(list(events)[:12])}")
    return galileo_text(model, *events.popitem())
