"""What it means for an event tree whose paths collect expressions to be well formed."""

from __future__ import annotations

from ccdproof.core import build
from ccdproof.core.model import Diagram, Model
from ccdproof.core.terms import EVENT, ONE, Term
from ccdproof.smt.logic import Logic


def by_weight(diagram: Diagram, model: Model, *, at_most: bool) -> Term:
    """In every outcome, the expressions of the paths that occur sum to at most, or least, 1."""
    weights: dict[Term, list[Term]] = {}
    for path in diagram.paths:
        weights.setdefault(path.event, []).append(path.weight or ONE)
    logic = Logic(list(weights), model.states_of)
    cells: list[tuple[list[Term], list[Term]]] = [([], [])]
    for event in weights:
        halves = (half for occur, absent in cells for half in (([*occur, event], absent), (occur, [*absent, event])))
        cells = [half for half in halves if logic.possible(*half)]
    claims = []
    for occur, absent in cells:
        total = build.add(*(weight for event in occur for weight in weights[event]))
        cell = build.all_of((*occur, *map(build.negate, absent)), EVENT)
        claims.append(build.any_of((build.le(total, ONE) if at_most else build.le(ONE, total), build.empty(cell))))
    return build.all_of(claims)
