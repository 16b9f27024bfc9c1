"""HTML: the report, and results in a notebook. The templates escape all text."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field
from functools import cache
from typing import NamedTuple

import jinja2

from ccdproof.findings import Finding
from ccdproof.writers import verdicts
from ccdproof.writers.plain import counted
from ccdproof.writers.printable import printable
from ccdproof.writers.tables import Rows

RESULTS = "Results"  # the heading of the section that a chapter opens with


class Figure(NamedTuple):
    """A heading with any of a picture, a table and notes."""

    caption: str
    svg: str = ""
    rows: Rows | None = None
    notes: Sequence[str] = ()
    folded: bool = False


def not_shown(count: int, noun: str) -> list[Figure]:
    """A note on what did not fit, if anything did not."""
    return [Figure("Others", notes=[f"{counted(count, f'more {noun}')} not shown."])] if count > 0 else []


@dataclass
class Chapter:
    """What the report says of one model."""

    name: str
    title: str = ""
    findings: list[tuple[Finding, list[Figure]]] = field(default_factory=list)  # each with its picture, if it has one
    sections: dict[str, list[Figure]] = field(default_factory=dict)
    notes: list[str] = field(default_factory=list)


@cache
def _environment() -> jinja2.Environment:
    environment = jinja2.Environment(
        loader=jinja2.PackageLoader("ccdproof.writers"),
        autoescape=True,
        undefined=jinja2.StrictUndefined,
        trim_blocks=True,
        lstrip_blocks=True,
        finalize=lambda value: printable(value) if type(value) is str else value,
    )
    environment.globals["verdicts"] = verdicts
    return environment


def report_html(title: str, chapters: Sequence[Chapter], provenance: Sequence[Figure]) -> str:
    findings = [finding for chapter in chapters for finding, _ in chapter.findings]
    template = _environment().get_template("report.html")
    return template.render(title=title, chapters=chapters, findings=findings, provenance=provenance, opening=RESULTS)


def findings_html(findings: Sequence[Finding]) -> str:
    return _environment().get_template("notebook.html").render(findings=findings)
