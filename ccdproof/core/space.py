"""A concrete probability space, as proposed for a counterexample."""

from __future__ import annotations

from typing import NamedTuple

from ccdproof.core.terms import Term

Occurring = frozenset[Term]


class Space(NamedTuple):
    """Values are number terms without variables.

    With `outcomes`, those are the whole space. Without, the events of `probabilities` are independent
    (but for the states of one component) and every combination of them is an outcome.
    """

    numbers: dict[Term, Term]
    probabilities: dict[Term, Term]
    outcomes: dict[Occurring, Term] | None = None
    hints: tuple[Occurring, ...] = ()  # outcomes worth a look when an event is claimed to be empty
