"""Rewrites of the terms in a model that keep its meaning."""

from __future__ import annotations

from dataclasses import replace

from tools.invariance.sites import Site, changed
from tools.invariance.syntax import Kind, Model, Term, claim, conditional, event, listing, literal, number

_UNIONS, _INTERSECTIONS = ("or", "any", "series"), ("and", "all", "parallel")
_COMMUTATIVE = {*_UNIONS, *_INTERSECTIONS, "+", "*", "min", "max", "==", "!=", "<=>", "disjoint", "independent"}
_VOTES = {"atleast", "exactly"}
_MIRRORED = {"<": ">", "<=": ">=", ">": "<", ">=": "<="}


def reorder_operands(model: Model, seed: str) -> Model:
    def reorder(term: Term, site: Site) -> Term:
        if term.head in _MIRRORED:
            return claim(_MIRRORED[term.head], *reversed(term.args))
        if term.head not in _COMMUTATIVE | _VOTES:
            return term
        first = 1 if term.head in _VOTES else 0
        cut = site.random.randrange(first + 1, max(len(term.args), first + 2))
        return replace(term, args=term.args[:first] + term.args[cut:] + term.args[first:cut])

    return changed(model, seed, reorder, 0.5)


def regroup_gates(model: Model, seed: str) -> Model:
    """Flattens a gate, or else nests it, and writes it with any of its synonyms."""

    def regroup(term: Term, site: Site) -> Term:
        synonyms = _UNIONS if term.head in _UNIONS else _INTERSECTIONS
        if term.head not in synonyms or len(term.args) < 2:
            return term
        inputs = [inner for outer in term.args for inner in (outer.args if outer.head in synonyms else [outer])]
        if len(inputs) == len(term.args) > 2:
            inputs[1:] = [event(site.random.choice(synonyms), *inputs[1:])]
        return event(site.random.choice(synonyms), *inputs)

    return changed(model, seed, regroup, 0.7)


def extract_lets(model: Model, seed: str) -> Model:
    def extract(term: Term, site: Site) -> Term:
        in_scope = {name for statement in site.declared for name in statement.defines}
        return site.declare("let", term) if term.names() <= in_scope else term

    return changed(model, seed, extract, 0.3)


def inline_definitions(model: Model, seed: str) -> Model:
    """Lets, measures and fixed parameters. The time stays, since laws and averages are said to be in it."""
    bodies = {
        statement.label: statement.terms[0]
        for statement in model.stating("let", "measure", "param")
        if statement.layout.endswith("= {}") and statement.label != model.time
    }
    return changed(model, seed, lambda term, _: bodies.get(term.head, term), 0.7)


def name_constants(model: Model, seed: str) -> Model:
    return changed(model, seed, lambda term, site: site.declare("param", term) if term.is_literal else term, 0.4)


def respell_constants(model: Model, seed: str) -> Model:
    def respell(term: Term, site: Site) -> Term:
        if not term.is_literal:
            return term
        if term.head.isdigit() and site.random.random() < 0.6:
            return number("floor", number(f"{term.head}.5"))
        spellings = [
            number("-", number("+", term, literal(1)), literal(1)),
            number("abs", number("-{}", term)),
            number("max", term, literal(0)),
            conditional(claim("<", literal(1), literal(2)), term, literal(0)),
        ]
        if not term.head.isdigit():
            spellings.append(number("{}[{}]", listing(literal(7), term), literal(1)))
        return site.random.choice(spellings)

    return changed(model, seed, respell, 0.5)


def obscure_constants(model: Model, seed: str) -> Model:
    """Adds a zero that floating point gets wrong: the floor of a number a hair below 1."""

    def obscure(term: Term, site: Site) -> Term:
        if not term.is_literal:
            return term
        hair = number(f"1e-{site.random.choice([20, 200, 900])}")
        nearly_one = [
            number("sqrt", number("-", literal(1), hair)),
            number("exp", number("-{}", hair)),
            number("cos", hair),
            number("tanh", literal(site.random.choice([30, 1200]))),
        ]
        return number("+", term, number("floor", site.random.choice(nearly_one)))

    return changed(model, seed, obscure, 0.08)


def rescale_time(model: Model, seed: str) -> Model:
    """Halves every exponential rate, and doubles its time."""

    def rescale(term: Term, _: Site) -> Term:
        if term.head != "exponential":
            return term
        rate, time = term.args
        return Term(Kind.NUMBER, term.head, (number("/", rate, literal(2)), number("*", literal(2), time)))

    return changed(model, seed, rescale, 1)
