"""Measures: probabilities, arithmetic on them, and their averages and peaks."""

from __future__ import annotations

from tools.invariance.draft import Draft
from tools.invariance.expressions import some_event, some_number, some_probability, switch
from tools.invariance.syntax import Term, conditional, fixed, literal, number


def probabilities(draft: Draft) -> None:
    for chosen in dict.fromkeys([draft.events[-1], some_event(draft)]):
        draft.define("measure", "m", number("P", chosen))
    if draft.open_numbers:
        numbers(draft)


def numbers(draft: Draft) -> None:
    for _ in draft.times(1, 2):
        draft.define("measure", "m", some_number(draft, draft.pick(1, 1, 2)))
    if draft.chance(0.2):
        draft.define("measure", "m", number("P({} | {})", some_event(draft), some_event(draft, 0)))


def _over_time(draft: Draft, function: str) -> Term:
    body = some_probability(draft)
    if draft.chance(0.5):
        body = conditional(switch(draft), body, draft.pick(literal(0), some_probability(draft)))
    start = literal(draft.horizon * draft.pick(0, 0, 0.5))
    return number(function, body, fixed(draft.time.head), start, literal(draft.horizon))


def averages(draft: Draft) -> None:
    first = draft.define("measure", "m", _over_time(draft, draft.pick("average", "average", "average", "peak")))
    if draft.chance(0.3):
        draft.define("measure", "m", number("-", first, _over_time(draft, "average")))
