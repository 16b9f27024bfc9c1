"""`reduce`, `draw` and `report`: the commands that check something on the way to the file that they write."""

from __future__ import annotations

import os
import shlex
from types import SimpleNamespace as Arguments

from ccdproof.cli import one_job
from ccdproof.cli.checking import checked, options_of, status_of
from ccdproof.cli.console import BAD_INPUT, OK, complain, emit, progress_line, warn
from ccdproof.core.errors import InternalError, LimitError
from ccdproof.core.places import InputError, suggestion
from ccdproof.workers.jobs import Job
from ccdproof.writers.files import text_in
from ccdproof.writers.plain import counted
from ccdproof.writers.printable import printable
from ccdproof.writers.verdicts import nothing_to_check, summary

_REPORT, _REPORT_MARK = "report.html", '<p class="subtitle">A ccdproof report'


def reduce(arguments: Arguments) -> int:
    output, heads, tickets = one_job.first_job(arguments)
    for finding in checked(tickets, arguments):
        if not finding.ok:
            failure = LimitError if finding.verdict == "unknown" and not finding.is_bug else InternalError
            raise failure(f"Z3 did not prove {finding.name} unchanged: {finding.reason or finding.verdict}")
    warn(output.warnings)
    heads.append(f"Z3 proved {counted(len(tickets), 'consequence')} unchanged")
    emit("".join(f"# {printable(head)}\n" for head in heads) + f"\n{output.text}", arguments.output)
    return OK


def draw(arguments: Arguments) -> int:
    if not arguments.counterexample:
        return one_job.run(arguments)
    tickets = one_job.within_limits(Job("ccdproof.commands.reading:one_model", (arguments,)), arguments).tickets
    by_name = {ticket.blank.name: ticket for ticket in tickets}
    name = arguments.counterexample
    if name not in by_name:
        raise InputError(f"there is no theorem or diagram check '{name}'{suggestion(name, by_name)}")
    ticket = by_name[name]
    (finding,) = checked([ticket], arguments)
    job = Job("ccdproof.commands.draw:draw_counterexample", (ticket.position, finding, arguments), ticket.parcel)
    return one_job.show(one_job.within_limits(job, arguments), arguments)


def report(arguments: Arguments) -> int:
    from ccdproof.report.gather import report as gather

    if not arguments.output:
        has_content = os.path.exists(_REPORT) and os.path.getsize(_REPORT) > 0
        if has_content and _REPORT_MARK not in (text_in(os.path.realpath(_REPORT)) or ""):
            raise InputError(f"'{_REPORT}' exists, and is not a ccdproof report; say where to write with -o")
        arguments.output = _REPORT
    plan = one_job.first_job(arguments)
    command = shlex.join(["ccdproof", *arguments.argv])
    with progress_line() as show:
        page, findings, gaps = gather(plan, options_of(arguments), command, show, arguments.certify)
    emit(page, arguments.output)
    for gap in dict.fromkeys(map(str, gaps)):
        complain(f"{gap}\n  so a section of the report is left out")
    empty_files = [outline.name for outline in plan.outlines if arguments.strict and not outline.tickets]
    warn([nothing_to_check(name) for name in empty_files])
    complain(f"wrote {arguments.output}: {summary(findings)}")
    if any(isinstance(gap, InputError) for gap in gaps):
        return BAD_INPUT
    return status_of(findings, is_incomplete=bool(gaps or empty_files))
