"""`check`, `prove` and `diff`."""

from __future__ import annotations

import os
import re
from argparse import Namespace
from collections.abc import Callable, Sequence

from ccdproof.cli import inputs
from ccdproof.cli.console import FAILED, progress_line, status_of, use_colour, warn
from ccdproof.core.errors import InputError, suggestion
from ccdproof.core.model import Model
from ccdproof.core.results import Finding
from ccdproof.prover.compare import compare
from ccdproof.prover.run import Progress, check_all, obligations
from ccdproof.readers.load import load_each, load_pair
from ccdproof.smt.second_opinion import replay, require_cvc5
from ccdproof.writers import documents, verdicts
from ccdproof.writers.files import write_file

_PACKAGE = os.path.dirname(os.path.dirname(__file__))


def counting(show: Callable[[str], None]) -> Progress:
    return lambda done, total, running: show(f"{done} of {total} done; checking {', '.join(running)}")


def check(arguments: Namespace) -> int:
    return _check(load_each(arguments.paths, inputs.settings(arguments)), arguments)


def prove(arguments: Namespace) -> int:
    # A wheel holds the theory inside the package; a checkout has it beside the package.
    folders = (os.path.join(parent, "obligations") for parent in (_PACKAGE, os.path.dirname(_PACKAGE)))
    folder = next(filter(os.path.isdir, folders))
    models = load_each([folder])
    places = (item.theorem.place for item in obligations(models))
    for source in {place.source for place in places if place}:
        source.name = os.path.relpath(source.name, os.path.dirname(folder))
    return _check(models, arguments)


def _check(models: list[Model], arguments: Namespace) -> int:
    if arguments.cross_check:
        require_cvc5()
    warn(note for model in models for note in model.notes)
    every = obligations(models)
    items = [item for item in every if (arguments.keyword or "") in item.theorem.name]
    if arguments.keyword and not items:
        hint = suggestion(arguments.keyword, (item.theorem.name for item in every))
        raise InputError(f"nothing has '{arguments.keyword}' in its name{hint}")
    options = inputs.options(arguments)
    answers = None
    with progress_line() as show:
        findings = check_all(items, options, counting(show))
        if arguments.cross_check:
            show("replaying the queries on cvc5")
            texts = (query.text for finding in findings for query in finding.queries)
            answers = replay(texts, parallel=options.jobs, seconds=options.timeout, megabytes=options.memory)
    if arguments.export:
        _export(findings, arguments.export)
    agreements = [verdicts.agreement(finding, answers) for finding in findings] if answers is not None else []
    if arguments.json:
        results = [documents.finding_json(finding) for finding in findings]
        for result, agreement in zip(results, agreements, strict=False):
            result["cross_check"] = agreement
        print(documents.document(results=results))
    else:
        print(verdicts.findings_text(findings, explain=options.explain, colour=use_colour()))
        if answers is not None:
            print(verdicts.cross_check_text(findings, answers))
    return FAILED if any(agreement["disagreed"] for agreement in agreements) else status_of(findings)


def _export(findings: Sequence[Finding], folder: str) -> None:
    """The queries of an earlier export go, since the new index would not account for them."""
    files = documents.evidence_files(findings)
    try:
        os.makedirs(folder, exist_ok=True)
        for name in os.listdir(folder):
            if name not in files and re.fullmatch(r"[0-9]{3,}-\w*-[0-9]{3,}\.smt2", name):
                os.unlink(os.path.join(folder, name))
    except OSError as error:
        raise InputError(f"cannot write to the folder '{folder}': {(error.strerror or '').lower()}") from None
    for name, text in files.items():
        write_file(os.path.join(folder, name), text)


def diff(arguments: Namespace) -> int:
    old, new = load_pair(arguments.old, arguments.new, inputs.settings(arguments))
    warn(old.notes + new.notes)
    with progress_line() as show:
        comparison = compare(old, new, inputs.options(arguments), counting(show))
    if arguments.json:
        print(documents.document(**documents.comparison_json(comparison)))
    else:
        print(verdicts.comparison_text(comparison, colour=use_colour()))
    return FAILED if comparison.added or comparison.removed else status_of(comparison.findings)
