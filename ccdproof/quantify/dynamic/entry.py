"""The way in for numbers. A static model passes through without loading the solver."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum, auto
from typing import TypeVar

from ccdproof.core.basis import Basis
from ccdproof.core.terms import Term

B = TypeVar("B", bound=Basis)


class Need(Enum):
    LOGIC = auto()  # only which outcomes can occur
    NUMBERS = auto()  # enclosures, or closed forms if numbers are open
    STATES = auto()  # the same, and no state that cannot occur
    PROOF = auto()  # closed forms where they are short, and no outcome that cannot occur
    FORMULA = auto()  # closed forms


def in_static_form(
    model: B, terms: Sequence[Term], need: Need, *, jointly: bool = False
) -> tuple[B, list[Term], list[str]]:
    """A static model, the terms in it, and notes. Terms that are or compare events must be taken `jointly`."""
    if not model.dynamic:
        return model, list(terms), []
    from ccdproof.quantify.dynamic.static_form import StaticForm

    form = StaticForm(model)
    static = form.of(terms, need) if jointly else [form.separately(term, need) for term in terms]
    return form.model, static, list(form.notes)
