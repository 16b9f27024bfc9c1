"""Holds one command against another that must agree with it."""

from __future__ import annotations

import math
from dataclasses import replace
from fractions import Fraction
from random import Random

from numpy.polynomial.legendre import leggauss

from tools.invariance.comparison import Comparison, apart, below, escapes
from tools.invariance.product import Enclosure, Sources, enclosures, run, verdicts
from tools.invariance.statement_rewrites import rename
from tools.invariance.syntax import Model, Statement, Term, definition

_NODES = 4  # of Gauss's rule, on each quarter of the horizon
_QUADRATURE_ERROR = 0.02
_SAMPLES = 2000
_DEVIATIONS = 6  # chance alone goes this far less than once in a million times


def _value(constant: Term) -> float:
    return float(str(constant))


def check_against_eval(model: Model, seed: str) -> Comparison:
    comparison = Comparison([model.sources()])
    values, decisions = enclosures(model.sources()), verdicts(model.sources())
    for theorem in model.stating("theorem"):
        conclusion = theorem.terms[-1]
        if conclusion.head in ("<=", ">=") and conclusion.args[0].head in values and theorem.label in decisions:
            _judge_threshold(comparison, conclusion, decisions[theorem.label], values[conclusion.args[0].head])
    return comparison


def _judge_threshold(comparison: Comparison, conclusion: Term, verdict: str, value: Enclosure) -> None:
    threshold = _value(conclusion.args[1])
    sign = 1 if conclusion.head == "<=" else -1
    best, worst = sorted((sign * value.lower, sign * value.upper))
    detail = f"`{conclusion}` is {verdict}, but `eval` gives {value}"
    if verdict == "proved":
        comparison.require(not below(sign * threshold, worst if value.tight else best), "verdict", detail)
    elif verdict == "refuted":
        comparison.require(not below(worst, sign * threshold), "verdict", detail)
    else:
        comparison.undecided += 1


def _set(model: Model, name: str, value: float) -> Sources:
    return replace(model, settings={**model.settings, name: f"{value:.10g}"}).sources()


def range_against_a_point(model: Model, seed: str) -> Comparison | None:
    ranged = [statement for statement in model.stating("param") if " in [" in statement.layout]
    if not ranged:
        return None
    low, high = map(_value, ranged[0].terms)
    point = _set(model, ranged[0].label, low + (high - low) * Random(seed).choice([0, 0.3, 0.6, 1]))
    comparison = Comparison([model.sources(), point])
    whole = enclosures(model.sources())
    for name, part in enclosures(point).items():
        if name in whole:
            inside = not (apart(part, whole[name]) or escapes(part, whole[name]))
            comparison.require(inside, "value", f"{name} is {whole[name]} over the range, but {part} at one point")
    return comparison


def average_against_quadrature(model: Model, seed: str) -> Comparison | None:
    values = enclosures(model.sources())
    measures = [one for one in model.stating("measure") if one.terms[0].head in ("average", "peak")]
    if not measures or measures[0].label not in values:
        return None
    name, value = measures[0].label, values[measures[0].label]
    body, _, start, end = measures[0].terms[0].args
    plain = model.having([*model.without("measure", "theorem").statements, definition("measure", name, body)])
    rule = _gauss_rule(_value(start), _value(end), model.horizon / 4)
    samples = [enclosures(_set(plain, model.time, time)).get(name) for time in rule]
    known = [sample for sample in samples if sample]
    if len(known) < len(samples):
        return None
    expected = _summary(measures[0], known, list(rule.values()))
    comparison = Comparison([model.sources(), plain.sources()])
    detail = f"{name} is {value}, but its values at {len(rule)} times give {expected}"
    comparison.require(not apart(value, expected, _QUADRATURE_ERROR), "value", detail)
    return comparison


def _gauss_rule(start: float, end: float, panel: float) -> dict[float, float]:
    """Times and their weights, which sum to 1."""
    panels = round((end - start) / panel)
    nodes, weights = leggauss(_NODES)
    return {
        float(start + panel * (index + (node + 1) / 2)): float(weight / 2 / panels)
        for index in range(panels)
        for node, weight in zip(nodes, weights, strict=True)
    }


def _summary(measure: Statement, samples: list[Enclosure], weights: list[float]) -> Enclosure:
    if measure.terms[0].head == "peak":
        return Enclosure(max(sample.lower for sample in samples), math.inf, tight=False)
    lower = sum(weight * sample.lower for weight, sample in zip(weights, samples, strict=True))
    upper = sum(weight * sample.upper for weight, sample in zip(weights, samples, strict=True))
    return Enclosure(lower, upper, tight=False)


def eval_against_simulation(model: Model, seed: str) -> Comparison | None:
    sources = model.without("theorem").sources()
    values = enclosures(sources)
    estimates = run(sources, "simulate", "--json", "--samples", str(_SAMPLES)).part("values") if values else {}
    comparison = Comparison([sources])
    for measure in model.stating("measure"):
        if measure.terms[0].head == "P" and measure.label in estimates:
            value, estimate = values[measure.label], estimates[measure.label]["estimate"]
            nearest = min(max(estimate, value.lower), value.upper)
            # The second term covers rare events, whose counts are far from normal.
            slack = _DEVIATIONS * (math.sqrt(abs(nearest * (1 - nearest)) / _SAMPLES) + 1 / _SAMPLES)
            detail = f"{measure.label} is {value}, but {_SAMPLES} samples give {estimate}"
            comparison.require(abs(estimate - nearest) <= slack, "value", detail)
    return comparison if estimates else None


def eval_against_formula(model: Model, seed: str) -> Comparison | None:
    """Only formulas that come out as a number are compared. The model is renamed, as formulas are made of names."""
    sources = rename(model.without("theorem"), seed).sources()
    values = enclosures(sources)
    if not values:
        return None
    comparison = Comparison([sources])
    for name, formula in run(sources, "formula", "--json", "--parameters").part("formulas").items():
        constant = _constant(formula["text"])
        if constant and name in values:
            detail = f"{name} is {values[name]}, but its formula is {formula['text']}"
            comparison.require(not apart(constant, values[name]), "value", detail)
    return comparison


def _constant(formula: str) -> Enclosure | None:
    try:
        value = float(Fraction(formula))
    except ValueError:
        return None
    return Enclosure(value, value, tight=True)
