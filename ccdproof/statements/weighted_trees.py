"""What it means for an event tree whose paths collect expressions to be well formed."""

from __future__ import annotations

from ccdproof.core import build
from ccdproof.core.model import Diagram, Study
from ccdproof.core.terms import EVENT, NEVER, ONE, Term
from ccdproof.smt.logic import Logic


def by_weight(diagram: Diagram, model: Study, *, at_most: bool, for_coq: bool = False) -> Term:
    """In every outcome, the expressions of the paths that occur sum to at most, or least, 1.

    Z3 finds which paths can occur together. Coq must not rely on that, so for it the claim says that no others can.
    """
    weights: dict[Term, list[Term]] = {}
    for path in diagram.paths:
        weights.setdefault(path.event, []).append(path.weight or ONE)
    if not at_most and diagram.outside is not NEVER:
        weights.setdefault(diagram.outside, []).append(ONE)
    logic = Logic(list(weights), model.states_of)
    cells: list[tuple[list[Term], list[Term]]] = [([], [])]
    claims = []
    for event in weights:
        halves = [half for occur, absent in cells for half in (([*occur, event], absent), (occur, [*absent, event]))]
        cells = []
        for half in halves:
            if logic.possible(*half):
                cells.append(half)
            elif for_coq:
                claims.append(_never(*half))
    for occur, absent in cells:
        total = build.add(*(weight for event in occur for weight in weights[event]))
        claims.append(build.any_of((build.le(total, ONE) if at_most else build.le(ONE, total), _never(occur, absent))))
    return build.all_of(claims)


def _never(occur: list[Term], absent: list[Term]) -> Term:
    return build.empty(build.all_of((*occur, *map(build.negate, absent)), EVENT))
