"""Lays out a report's chapters, and packs the work that will fill them."""

from __future__ import annotations

import hashlib
from collections.abc import Sequence

from ccdproof.checking.tickets import tickets_for
from ccdproof.core.model import Model
from ccdproof.readers.text import read_bytes
from ccdproof.report.gather import Outline, Plan
from ccdproof.report.sections import sections_of
from ccdproof.report.time_plots import Loader
from ccdproof.statements.obligations import obligations
from ccdproof.workers.parcels import pack


def plan(models: Sequence[tuple[str, Model, Loader]], tables_used: Sequence[str]) -> Plan:
    outlines = []
    for name, model, load in models:
        sections = sections_of(model, load)
        headings, parts = [heading for heading, _ in sections], [part for _, part in sections]
        outlines.append(Outline(name, model.notes, tickets_for(obligations([model])), headings, pack(parts)))
    contents = {name: data for _, model, _ in models for name, data in model.files.items()}
    contents |= {path: read_bytes(path) for path in tables_used}
    return Plan(outlines, {name: hashlib.sha256(data).hexdigest() for name, data in contents.items()})
