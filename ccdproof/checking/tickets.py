"""Packs obligations, so that any worker can take any of them."""

from __future__ import annotations

import itertools
from collections.abc import Iterable

from ccdproof.checking.run import Ticket
from ccdproof.findings import Finding
from ccdproof.statements.obligations import Obligation
from ccdproof.workers.parcels import pack


def tickets_for(obligations: Iterable[Obligation]) -> list[Ticket]:
    """Neighbours that have the same model share one parcel."""
    tickets = []
    for _, neighbours in itertools.groupby(obligations, lambda obligation: id(obligation.model)):
        group = list(neighbours)
        parcel = pack(group)
        for position, (theorem, _, _) in enumerate(group):
            file, line = (theorem.place.source.name, theorem.place.line) if theorem.place else ("", 0)
            blank = Finding(
                theorem.name, expect=theorem.expect, title=theorem.title, statement=theorem.text, file=file, line=line
            )
            tickets.append(Ticket(parcel, position, blank, tuple(text for _, text in theorem.assumptions)))
    return tickets
