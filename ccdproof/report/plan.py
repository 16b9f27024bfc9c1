"""Lays out a report's chapters, and packs the work that will fill them."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence

from ccdproof.checking.tickets import tickets_for
from ccdproof.core.model import Study
from ccdproof.readers.text import read_bytes
from ccdproof.report.gather import Outline, Plan
from ccdproof.report.sections import sections_of
from ccdproof.statements.obligations import obligations
from ccdproof.workers.parcels import pack


def plan(models: Sequence[tuple[str, Study]], tables_used: Sequence[str]) -> Plan:
    outlines = []
    for number, (name, model) in enumerate(models, 1):
        prefix = f"{number}." if len(models) > 1 else ""
        sections = sections_of(model, prefix)
        headings, parts = [heading for heading, _ in sections], [part for _, part in sections]
        labels = [model.labels.get(own, "") for own in model.diagrams or model.outcomes()]
        title = labels[0] if len(labels) == 1 else ""
        outlines.append(
            Outline(name, title, prefix, model.notes, tickets_for(obligations([model])), headings, pack(parts))
        )
    contents = {name: data for _, model in models for name, data in model.files.items()}
    contents |= {path: read_bytes(path) for path in tables_used}
    return Plan(outlines, {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()})
