"""What a worker writes for one result."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.certificates.names import comment
from ccdproof.certificates.project import Draft
from ccdproof.certificates.proofs import proofs
from ccdproof.certificates.refutations import refutation
from ccdproof.certificates.statement import Printed
from ccdproof.core.errors import LimitError
from ccdproof.findings import Finding
from ccdproof.statements.obligations import Obligation


def draft(obligations: Sequence[Obligation], position: int, finding: Finding) -> Draft:
    obligation = obligations[position].in_static_form()
    theorem, model = obligation.in_full(for_coq=True), obligation.model
    printed = Printed(theorem, model, is_vacuous=finding.verdict == "vacuous")
    renamed = ", ".join(f"{name} is {written}" for name, written in printed.renamings.items())
    about = [theorem.name, theorem.title, theorem.text and f"\n{theorem.text}", renamed and f"\nHere {renamed}."]
    heading = comment("\n".join(filter(None, about)))
    statement = f"{heading}\n\nFrom CCD Require Import Tactics Finite.\n\n{printed.definition()}\n"
    if finding.verdict == "unknown":
        return Draft(statement, obstacle="there is no verdict to certify")
    try:
        example = finding.counterexample
        return Draft(statement, [refutation(printed, model, example)] if example else proofs(printed))
    except LimitError as error:
        return Draft(statement, obstacle=str(error))
