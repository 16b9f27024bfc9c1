"""Static components, with each kind of law."""

from __future__ import annotations

from dataclasses import replace

from tools.invariance.draft import Draft
from tools.invariance.expressions import some_event, switch
from tools.invariance.syntax import Statement, Term, conditional, event, fixed, literal, number, slots


def lifetime(draft: Draft) -> Term:
    return number("exponential", draft.rate(), draft.time)


def _law(draft: Draft) -> Term:
    span = literal(draft.horizon * draft.pick(0.25, 0.5))
    match draft.pick(*["constant"] * 3, *["exponential"] * 2, "tested", "repairable", "weibull", "other"):
        case "constant":
            return draft.probability()
        case "exponential":
            return lifetime(draft)
        case "tested":
            return number("tested", draft.rate(), span, draft.time)
        case "repairable":
            return number("repairable", draft.rate(), span, draft.time)
        case "weibull":
            return number("weibull", literal(draft.horizon), literal(draft.pick(1, 1.5, 2)), draft.time)
    demands = draft.pick(3, 50, 2000)
    survives = number("**", number("-", literal(1), literal(0.1 / demands)), literal(demands))
    return draft.pick(
        draft.share_of_time(0.5),
        number("-", literal(1), survives),
        conditional(switch(draft), draft.probability(), lifetime(draft)),
    )


def _spoilt(draft: Draft, law: Term) -> Term:
    """With one argument negative: a model that is refused must be refused in every spelling.

    Not the time, the last, or the law's validity would turn on the time's present value.
    """
    arguments = list(law.args)
    place = draft.random.randrange(len(arguments) - 1)
    arguments[place] = number("-{}", arguments[place])
    return replace(law, args=tuple(arguments))


def simple_components(draft: Draft) -> None:
    for _ in draft.times(2, 3):
        law = _law(draft)
        if law.args and law.head.isalpha() and draft.chance(0.05):
            law = _spoilt(draft, law)
        draft.simple_components.append(draft.component("= {}", law))
        draft.events.append(draft.simple_components[-1])


def ranged_component(draft: Draft) -> None:
    base = draft.pick(draft.probability(), draft.share_of_time(0.5), lifetime(draft))
    draft.events.append(draft.component("in [{}, {}]", number("*", literal(draft.pick(0.1, 0.5)), base), base))


def multi_state_component(draft: Draft) -> None:
    working, first, second = (draft.fresh("s") for _ in range(3))
    states = f"{{{{ {working} = rest, {first} = {{}}, {second} = {{}} }}}}"
    whole = draft.component(states, literal(0.125), draft.pick(literal(0.25), draft.share_of_time(0.5)))
    draft.events += [whole, event(f"{whole}.{first}"), event(f"{whole}.{second}")]


def common_cause_group(draft: Draft) -> None:
    model, size, factors = draft.pick(
        ("beta", 2, [0.1]), ("beta", 3, [0.2]), ("mgl", 3, [0.2, 0.5]), ("alpha", 2, [0.9, 0.1]), ("phi", 2, [0.8, 0.2])
    )
    members = [draft.fresh("c") for _ in range(size)]
    layout = f"component {', '.join(members)} = {{}} common {model}({slots(len(factors))})"
    terms = (draft.pick(draft.probability(), lifetime(draft)), *map(literal, factors))
    draft.statements.append(Statement(members[0], layout, terms, tuple(members[1:])))
    draft.events += map(event, members)


def dependent_component(draft: Draft) -> None:
    law = fixed("if {} then {} else {}", some_event(draft, 0), draft.probability(), draft.probability())
    draft.events.append(draft.component("= {}", law))
