"""Reads the models of `diff` and `report`, and plans the jobs that each of those commands then runs."""

from __future__ import annotations

from types import SimpleNamespace as Arguments

from ccdproof.checking.run import Ticket
from ccdproof.checking.tickets import tickets_for
from ccdproof.commands import inputs
from ccdproof.findings import Comparison
from ccdproof.readers.files import model_files
from ccdproof.report.gather import Plan
from ccdproof.semantics.load import load_each, load_pair
from ccdproof.statements.revisions import paired


def diff(arguments: Arguments) -> tuple[Comparison, list[Ticket], list[str]]:
    """The comparison without its findings, what must be checked for those, and the readers' notes."""
    from ccdproof.analysis.changes import changed_numbers

    old, new = load_pair(arguments.old, arguments.new, inputs.settings(arguments))
    for model in (old, new):
        inputs.refuse_dynamic(model, "diff compares only static logic")
    owed, added, removed = paired(old, new)
    return Comparison((), added, removed, changed_numbers(old, new)), tickets_for(owed), old.notes + new.notes


def report(arguments: Arguments) -> Plan:
    from ccdproof.report.plan import plan

    settings = inputs.settings(arguments)
    models = load_each(arguments.paths, settings)
    inputs.spare_inputs(arguments, *models)
    groups = zip(model_files(arguments.paths), models, strict=True)
    return plan([(", ".join(files), model) for files, model in groups], arguments.rates)
