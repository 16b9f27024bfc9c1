"""Dynamic gates, dependencies and restrictions. They share inputs often, since that is where order matters."""

from __future__ import annotations

from tools.invariance.draft import Draft
from tools.invariance.families.components import lifetime
from tools.invariance.syntax import Term, event, fixed, literal, slots


def _running(draft: Draft) -> Term:
    if draft.chance(0.9):
        return draft.component("= {}", lifetime(draft))
    return draft.component("= {}", draft.pick(draft.probability(), draft.share_of_time(0.5)))


def _waiting(draft: Draft) -> Term:
    if draft.chance(0.25):
        return draft.component("= {} standby warm({})", lifetime(draft), literal(0.5))
    return draft.component(f"= {{}} standby {draft.pick('cold', 'cold', 'hot')}", lifetime(draft))


def priority_gates(draft: Draft) -> None:
    inputs = [_running(draft) for _ in range(3)]
    draft.events.append(inputs[0])
    for _ in draft.times(1, 2):
        first, second, third = draft.random.sample(inputs, 3)
        if draft.chance(0.3):
            second = event(draft.pick("and", "or"), second, draft.pick(first, third))
        gate = draft.define("let", "g", event(draft.pick("priority_and", "priority_and", "priority_or"), first, second))
        draft.events.append(gate)


def _reserve(draft: Draft) -> Term:
    if draft.chance(0.6):
        return _waiting(draft)
    return event(draft.pick("or", "or", "and"), _waiting(draft), _waiting(draft))


def spare_gates(draft: Draft) -> None:
    shared = _reserve(draft)
    trigger = _running(draft) if draft.chance(0.5) else None
    for _ in range(draft.pick(1, 2, 2)):
        main = _running(draft)
        if draft.chance(0.3):
            main = event("spare", main, _waiting(draft))
        if trigger:
            main = event("or", main, trigger)
        own = [_waiting(draft)] if draft.chance(0.15) else []
        draft.events.append(draft.define("let", "g", event("spare", main, *own, shared)))


def dependencies(draft: Draft) -> None:
    trigger, *others = draft.random.sample(draft.simple_components, len(draft.simple_components))
    for _ in draft.times(1, 2):
        dependents = [fixed(other.head) for other in others[: draft.pick(1, 2)]]
        layout = f"dependency {{}} -> {slots(len(dependents))}"
        if draft.chance(0.4):
            draft.state(draft.fresh("f"), layout + " with probability {}", trigger, *dependents, literal(0.25))
        else:
            draft.state(draft.fresh("f"), layout, trigger, *dependents)
    draft.events.append(others[0])


def restriction(draft: Draft) -> None:
    pair = [draft.component("= {}", lifetime(draft)) for _ in range(2)]
    draft.state(draft.fresh("f"), draft.pick("sequence", "exclusive") + " {}, {}", *(fixed(one.head) for one in pair))
    draft.events += pair
