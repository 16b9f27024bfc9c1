"""Parameters: fixed, uncertain, in a range, or free."""

from __future__ import annotations

from tools.invariance.draft import Draft
from tools.invariance.syntax import literal, number


def fixed_parameters(draft: Draft) -> None:
    draft.rates.append(draft.parameter("r", draft.pick(0, 0.2, 0.5, 1) / draft.horizon))
    if draft.chance(0.7):
        draft.probabilities.append(draft.parameter("q", draft.pick(0, 0.05, 0.3, 1)))
    else:
        name = draft.fresh("q")
        draft.state(name, f"param {name} ~ uniform({{}}, {{}})", literal(0.1), literal(draft.pick(0.2, 0.5)))
        draft.probabilities.append(number(name))


def open_parameters(draft: Draft) -> None:
    name = draft.fresh("p")
    ranged = f"param {name} in [{{}}, {{}}]"
    if draft.chance(0.25):
        draft.state(name, ranged, literal(0.4 / draft.horizon), literal(draft.pick(0.45, 0.8) / draft.horizon))
        draft.rates.append(number(name))
        return
    if draft.chance(0.15):
        draft.state(name, f"param {name}")
    else:
        # A range that reaches beyond [0, 1] is limited by the components that a claim uses.
        draft.state(name, ranged, literal(draft.pick(-2, -1, 0, 0.1)), literal(draft.pick(0.5, 1, 2)))
    draft.events.append(draft.component("= {}", number(name)))
    draft.open_numbers += [number(name), number("P", draft.events[-1])]
