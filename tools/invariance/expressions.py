"""Random events, numbers and conditions over what a draft has declared."""

from __future__ import annotations

from tools.invariance.draft import Draft
from tools.invariance.syntax import Kind, Term, claim, conditional, event, fixed, listing, literal, number


def some_integer(draft: Draft, *values: int) -> Term:
    """One of the values, as a literal or as a fixed parameter."""
    value = draft.pick(*values)
    if draft.chance(0.5):
        return literal(value)
    draft.integers.append(draft.parameter("n", value))
    return draft.integers[-1]


def switch(draft: Draft) -> Term:
    """A condition on a fixed parameter, which may be the time."""
    relation = draft.pick("<", "<=", ">", ">=")
    if draft.chance(0.4):
        return claim(relation, draft.time, draft.quarter())
    if not draft.integers:
        draft.integers.append(draft.parameter("n", draft.pick(0, 1, 2, 3)))
    return claim(relation, draft.pick(*draft.integers), literal(draft.pick(0, 1, 2)))


def element(draft: Draft, *elements: Term) -> Term:
    return Term(elements[0].kind, "{}[{}]", (listing(*elements), some_integer(draft, *range(len(elements)))))


def comprehension(body: Term, variable: Term, elements: Term) -> Term:
    return Term(Kind.LIST, "[{} for {} in {}]", (body, fixed(variable.head), elements))


def some_event(draft: Draft, depth: int = 1) -> Term:
    if depth == 0 or draft.chance(0.3):
        return draft.recent(draft.events)
    inputs = list(dict.fromkeys(some_event(draft, depth - 1) for _ in draft.times(2, 3)))
    if len(inputs) == 1:
        return inputs[0]
    match draft.pick("operator", "operator", "operator", "gate", "vote", "not", "if", "element"):
        case "operator":
            return event(draft.pick("and", "or"), *inputs)
        case "gate":
            return event(draft.pick("all", "any", "series", "parallel"), *inputs)
        case "vote":
            return event(draft.pick("atleast", "exactly"), some_integer(draft, 1, 2), *inputs)
        case "not":
            return event("and", inputs[0], event("not {}", inputs[1]))
        case "if":
            return conditional(switch(draft), inputs[0], inputs[1])
    return element(draft, *inputs)


def some_probability(draft: Draft) -> Term:
    return number("P", some_event(draft))


def claim_about_sets(draft: Draft) -> Term:
    first, second = some_event(draft, 0), some_event(draft)
    return draft.pick(claim("<=>", first, event("never")), claim("=>", first, second), claim("disjoint", first, second))


def some_number(draft: Draft, depth: int = 2) -> Term:
    if depth == 0:
        if draft.open_numbers and draft.chance(0.75):
            return draft.pick(*draft.open_numbers)
        return some_probability(draft)
    first, second = some_number(draft, depth - 1), some_number(draft, draft.pick(0, depth - 1))
    match draft.pick("operator", "function", "if", "if", "sets", "element", "sum", "quotient"):
        case "operator":
            return number(draft.pick("+", "-", "*", "min", "max"), first, second)
        case "function":
            return draft.pick(number("exp", first), number("**", number("-", first, literal(0.5)), literal(2)))
        case "if":
            return conditional(switch(draft), first, second)
        case "sets":
            return conditional(claim_about_sets(draft), first, literal(2))
        case "element":
            return element(draft, first, second)
        case "sum":
            each = number(draft.fresh("x"))
            return number("sum", comprehension(number("*", each, literal(3)), each, listing(first, second)))
    return number("/", first, number("+", literal(3), number("abs", second)))
