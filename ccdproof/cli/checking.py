"""`check`, `prove` and `diff`."""

from __future__ import annotations

from collections.abc import Sequence
from types import SimpleNamespace as Arguments

from ccdproof.checking.run import Ticket, check_all
from ccdproof.cli.console import BUG, FAILED, OK, UNKNOWN, progress_line, say, use_colour, warn
from ccdproof.cli.one_job import first_job
from ccdproof.core import defaults
from ccdproof.core.places import InputError, suggestion
from ccdproof.findings import Finding
from ccdproof.prover.options import Options
from ccdproof.smt.second_opinion import replay, require_cvc5
from ccdproof.writers import documents, verdicts
from ccdproof.writers.export import require_export_folder, write_export


def options_of(arguments: Arguments) -> Options:
    flags = vars(arguments)
    return Options(
        bound=flags.get("bound", defaults.BOUND),
        timeout=arguments.timeout,
        memory=arguments.memory,
        jobs=flags.get("jobs") or defaults.available_cores(),
        explain=flags.get("explain", False),
        evidence=bool(flags.get("export") or flags.get("cross_check")),
        strict=flags.get("strict", False),
    )


def checked(tickets: Sequence[Ticket], arguments: Arguments) -> list[Finding]:
    with progress_line() as show:
        if (folder := vars(arguments).get("certify")) is not None:
            from ccdproof.certificates.certify import check_and_certify

            return check_and_certify(tickets, options_of(arguments), folder, show)
        return check_all(
            tickets,
            options_of(arguments),
            lambda done, total, running: show(f"{done} of {total} done; checking {', '.join(running)}"),
        )


def status_of(findings: Sequence[Finding], *, is_incomplete: bool = False) -> int:
    if any(finding.is_bug for finding in findings):
        return BUG
    if any(not finding.ok and not finding.is_open for finding in findings):
        return FAILED
    return UNKNOWN if is_incomplete or any(finding.is_open for finding in findings) else OK


def check(arguments: Arguments) -> int:
    every, notes, empty_files = first_job(arguments)
    notes += map(verdicts.nothing_to_check, empty_files)
    if arguments.cross_check:
        require_cvc5()
    warn(notes)
    tickets = [ticket for ticket in every if (arguments.keyword or "") in ticket.blank.name]
    if arguments.keyword and not tickets:
        hint = suggestion(arguments.keyword, (ticket.blank.name for ticket in every))
        raise InputError(f"nothing has '{arguments.keyword}' in its name{hint}")
    if arguments.export:
        require_export_folder(arguments.export, [ticket.blank.name for ticket in tickets])
    findings = checked(tickets, arguments)
    answers = None
    if arguments.cross_check:
        texts = (query.text for finding in findings for query in finding.queries)
        with progress_line() as show:
            answers = replay(texts, options_of(arguments).limits, lambda _: show("replaying the queries on cvc5"))
    if arguments.export:
        write_export(arguments.export, findings)
    agreements = [verdicts.agreement(finding, answers) for finding in findings] if answers is not None else []
    if arguments.json:
        results = [documents.finding_json(finding) for finding in findings]
        for result, agreement in zip(results, agreements, strict=False):
            result["cross_check"] = agreement
        say(documents.document(results=results, warnings=notes))
    else:
        say(verdicts.findings_text(findings, explain=arguments.explain, colour=use_colour()))
        if answers is not None:
            say(verdicts.cross_check_text(findings, answers))
    if any(agreement["disagreed"] for agreement in agreements):
        return FAILED
    return status_of(findings, is_incomplete=arguments.strict and bool(empty_files))


def diff(arguments: Arguments) -> int:
    comparison, tickets, notes = first_job(arguments)
    warn(notes)
    comparison = comparison._replace(findings=tuple(checked(tickets, arguments)))
    if arguments.json:
        say(documents.document(**documents.comparison_json(comparison), warnings=notes))
    else:
        say(verdicts.comparison_text(comparison, colour=use_colour()))
    return FAILED if comparison.added or comparison.removed else status_of(comparison.findings)
