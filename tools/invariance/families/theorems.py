"""Theorems with givens, and others that need no threshold. True and false ones are equally welcome."""

from __future__ import annotations

from tools.invariance.draft import Draft
from tools.invariance.expressions import (
    claim_about_sets,
    comprehension,
    element,
    some_event,
    some_integer,
    some_probability,
    switch,
)
from tools.invariance.syntax import Kind, Term, claim, conditional, event, fixed, listing, literal, number


def theorem(draft: Draft, conclusion: Term, givens: dict[str, str] | None = None, *assumptions: Term) -> None:
    name = draft.fresh("th")
    lines = [f"given {{}}: {kind}" for kind in (givens or {}).values()] + ["assume {}"] * len(assumptions)
    layout = f"theorem {name} {{{{ {'  '.join([*lines, 'show {}'])} }}}}"
    draft.state(name, layout, *map(fixed, givens or {}), *assumptions, conclusion)


def about_sets(draft: Draft) -> None:
    theorem(draft, claim_about_sets(draft))


def about_a_given_event(draft: Draft) -> None:
    given, known = event(draft.fresh("e")), some_event(draft)
    if draft.chance(0.6):
        # Behind a name, so that the theorem depends on events that it does not mention.
        known = draft.define("let", "g", event(draft.pick("or", "and"), draft.events[-1], known))
    both, either = event("and", given, known), event("or", given, known)
    left, right = draft.random.sample([given, known, both, either], 2)
    conclusion = draft.pick(
        claim("<=", number("P", left), number("P", right)),
        claim("=>", left, right),
        claim("==", number("P", both), number("*", number("P", given), number("P", known))),
    )
    assumptions = [claim("independent", given, known)] if draft.chance(0.2) else []
    theorem(draft, conclusion, {given.head: "event"}, *assumptions)


def about_a_given_number(draft: Draft) -> None:
    """Most of these turn on whether a divisor rules out the one value at which they fail."""
    given = number(draft.fresh("x"))
    shifted = draft.pick(given, number("-", given, literal(1)))
    total = draft.pick(shifted, number("*", shifted, shifted), number("abs", shifted))
    partial = number("/", draft.pick(literal(1), some_probability(draft)), shifted)
    pair = draft.random.sample([total, partial], 2)
    each = number(draft.fresh("x"))
    term = draft.pick(
        element(draft, *pair),
        element(draft, *pair),
        conditional(switch(draft), *pair),
        number("sum", comprehension(draft.pick(total, number("*", each, each)), each, listing(*pair))),
    )
    theorem(draft, claim(draft.pick("!=", "!=", ">"), term, literal(0)), {given.head: "number"})


def about_a_given_list(draft: Draft) -> None:
    events, top = Term(Kind.LIST, draft.fresh("l")), event(draft.fresh("e"))
    vote = event("atleast", some_integer(draft, 1, 2, 6, 11), events)
    limit = draft.pick(literal(0), number("P", event("any", events)), number("P", event("all", events)))
    givens = {events.head: "[event]", top.head: "event"}
    theorem(draft, claim("<=", number("P", top), limit), givens, claim("<=>", top, vote))


def about_an_extreme(draft: Draft) -> None:
    """Each of the lists may be empty, and then the extreme has no value."""

    def some_list() -> Term:
        if draft.chance(0.5):
            return Term(Kind.LIST, "range", (some_integer(draft, 0, 0, 2),))
        return conditional(switch(draft), listing(literal(draft.pick(0, 3))), fixed("[]"))

    extreme = number(draft.pick("min", "max"), some_list(), some_list())
    theorem(draft, claim(draft.pick("==", ">="), extreme, literal(draft.pick(0, 1))))
