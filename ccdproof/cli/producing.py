"""`reduce`, `convert`, `draw` and `report`: the commands that write a file."""

from __future__ import annotations

import os
import shlex
from argparse import Namespace
from collections.abc import Sequence
from functools import partial

from ccdproof.analysis.bdd import Budget
from ccdproof.analysis.partition import partition_warnings
from ccdproof.analysis.reduction import MOST_ROWS, Reducer, frozen_parameters, in_rows
from ccdproof.cli import inputs
from ccdproof.cli.checking import counting
from ccdproof.cli.console import BAD_INPUT, OK, UNKNOWN, complain, emit, progress_line, status_of, warn
from ccdproof.core.errors import InputError, InternalError, LimitError, suggestion
from ccdproof.core.model import Diagram, Model
from ccdproof.core.space import Occurring
from ccdproof.prover.compare import same_consequences
from ccdproof.prover.run import check_all, obligations
from ccdproof.readers.builder import Setting
from ccdproof.readers.load import load, load_each, load_text, model_files
from ccdproof.tasks.pictures import outcome_named, path_probabilities, witnessed
from ccdproof.writers.ccd import ccd_text
from ccdproof.writers.drawing.sheets import Sheet
from ccdproof.writers.mef import mef_text
from ccdproof.writers.plain import counted, listed, printable
from ccdproof.writers.verdicts import summary


def _spare_inputs(arguments: Namespace, *models: Model) -> None:
    output, files = arguments.output, [*arguments.rates, *(name for model in models for name in model.files)]
    if output and os.path.realpath(output) in map(os.path.realpath, files):
        raise InputError(f"'{output}' is one of the inputs; write to another file")


def _complete(reducer: Reducer, diagram: Diagram) -> Diagram:
    complete = reducer.complete() if reducer.applies else diagram
    if complete is None:
        raise LimitError(
            f"the complete form of '{diagram.name}' has {reducer.complete_size:,} paths, and the limit is {MOST_ROWS:,}"
        )
    return complete


def _size(diagram: Diagram) -> str:
    return counted(len(diagram.paths), "rule" if diagram.by_rules else "path")


def reduce(arguments: Namespace) -> int:
    model = load(arguments.paths, inputs.settings(arguments))
    _spare_inputs(arguments, model)
    if not model.diagrams:
        raise InputError("the model has no diagram to reduce")

    def work(_budget: Budget) -> tuple[str, list[str], list[str]]:
        forms, heads = {}, []
        for name, diagram in model.diagrams.items():
            reducer = Reducer(diagram, model)
            forms[name] = form = _complete(reducer, diagram) if arguments.complete else reducer.reduced()
            heads.append(f"{name}: from {_size(diagram)} to {_size(form)}")
            if reducer.applies and reducer.reduced_size > MOST_ROWS:
                heads[-1] += f", since its reduced form has {reducer.reduced_size:,} paths"
            if not form.by_rules and (frozen := frozen_parameters(diagram)):
                heads.append(f"the rows of {name} hold only for the present value of {listed(frozen)}")
        return *ccd_text(model, forms), heads

    text, notes, heads = inputs.within_limits(arguments, work)
    # What Z3 compares with the original is the text, read back.
    written = load_text(text, "<reduced>")
    pairs = zip((d for d in model.diagrams.values() if d.has_decision_boxes), written.diagrams.values(), strict=True)
    with progress_line() as show:
        items = [item for before, after in pairs for item in same_consequences(before, after, model)]
        findings = check_all(items, inputs.options(arguments), counting(show))
    for finding in findings:
        if not finding.ok:
            failure = LimitError if finding.verdict == "unknown" else InternalError
            raise failure(f"Z3 did not prove {finding.name} unchanged: {finding.reason or finding.verdict}")
    warn(model.notes + notes)
    heads.append(f"Z3 proved {counted(len(findings), 'consequence')} unchanged")
    emit("".join(f"# {printable(head)}\n" for head in heads) + f"\n{text}", arguments.output)
    return OK


def convert(arguments: Namespace) -> int:
    suffix = os.path.splitext(arguments.output or "")[1].lower()[1:]
    from_xml = all(path.lower().endswith(".xml") for path in arguments.paths)
    target = arguments.to or (suffix if suffix in ("ccd", "xml") else "ccd" if from_xml else "xml")

    def work(model: Model, _budget: Budget) -> tuple[str, list[str]]:
        _spare_inputs(arguments, model)
        return ccd_text(model) if target == "ccd" else mef_text(in_rows(model))

    (text, changes), notes = inputs.analyse(arguments, work)
    warn(notes + changes)
    emit(text, arguments.output)
    return OK


def _witness(model: Model, arguments: Namespace) -> tuple[Occurring, Diagram | None]:
    items = {item.theorem.name: item for item in obligations([model])}
    name = arguments.counterexample
    if name not in items:
        raise InputError(f"there is no theorem or diagram check '{name}'{suggestion(name, items)}")
    (finding,) = check_all([items[name]], inputs.options(arguments))
    return witnessed(items[name], finding)


def draw(arguments: Namespace) -> int:
    model = load(arguments.paths, inputs.settings(arguments))
    _spare_inputs(arguments, model)
    failed, refuted = _witness(model, arguments) if arguments.counterexample else (None, None)
    if arguments.failed is not None:
        failed = outcome_named(model, filter(None, map(str.strip, arguments.failed.split(","))))
    sheet = Sheet(model, failed, arguments.width)
    candidates = [refuted.name] if refuted else list(model.diagrams or model.outcomes())
    if not arguments.name and len(candidates) != 1:
        raise InputError(f"say what to draw with --name; the model has {listed(candidates[:12], 'no diagram or gate')}")
    name = arguments.name or candidates[0]

    def work(budget: Budget) -> tuple[str, list[str]]:
        if name not in model.diagrams:
            return sheet.fault_tree(name, model.select([name])[name]), []
        diagram = model.diagrams[name]
        faults = partition_warnings(model, [diagram], budget)
        if arguments.complete or arguments.reduced:
            reducer = Reducer(diagram, model)
            diagram = _complete(reducer, diagram) if arguments.complete else reducer.reduced()
        else:
            diagram = in_rows(model).diagrams[name]
        return sheet.diagram(diagram, path_probabilities(model, diagram, budget)), faults

    picture, faults = inputs.within_limits(arguments, work)
    warn(model.notes + faults)
    emit(picture + "\n", arguments.output)
    return OK


def _reload(files: Sequence[str], settings: dict[str, Setting], more: dict[str, str]) -> Model:
    return load(files, {**settings, **more}, strict=False)


def report(arguments: Namespace) -> int:
    from ccdproof.tasks.report import report as gather

    settings, arguments.output = inputs.settings(arguments), arguments.output or "report.html"
    models = load_each(arguments.paths, settings)
    _spare_inputs(arguments, *models)
    groups = zip(model_files(arguments.paths), models, strict=True)
    chapters = [(", ".join(files), model, partial(_reload, files, settings)) for files, model in groups]
    with progress_line() as show:
        page, findings, gaps = gather(
            chapters, inputs.options(arguments), shlex.join(["ccdproof", *arguments.argv]), show, arguments.rates
        )
    emit(page, arguments.output)
    for gap in dict.fromkeys(map(str, gaps)):
        complain(f"{gap}\n  so a section of the report is left out")
    complain(f"wrote {arguments.output}: {summary(findings)}")
    if any(isinstance(gap, InputError) for gap in gaps):
        return BAD_INPUT
    return status_of(findings) or (UNKNOWN if gaps else OK)
