"""Monte Carlo estimates. They use the gates as written and no decision diagram, so they check `eval`."""

from __future__ import annotations

import math
import operator
from collections.abc import Mapping
from dataclasses import replace
from fractions import Fraction
from functools import reduce
from statistics import NormalDist

import numpy as np
from numpy.typing import NDArray

from ccdproof.analysis.failure_times import History
from ccdproof.analysis.subject import require_fixed
from ccdproof.core import build
from ccdproof.core.errors import UndefinedError
from ccdproof.core.model import Measure, Study
from ccdproof.core.results import Sampled
from ccdproof.core.support import Supports
from ccdproof.core.terms import EVENT, Op, Term
from ccdproof.core.walk import postorder
from ccdproof.quantify.quantifier import Quantifier, grounded, measured_events
from ccdproof.reals.enclose import Encloser, Value
from ccdproof.reals.interval import Interval
from ccdproof.workers import current

_BATCH = 1 << 16
_EXACT_TAIL_BELOW = 1000
Bits = NDArray[np.uint8]  # one sample for each bit


def simulate(
    model: Study, measures: Mapping[str, Measure], samples: int, seed: int, confidence: float
) -> dict[str, Sampled]:
    """A measure's interval is the image of its probabilities' intervals, each widened so that all hold at once."""
    terms = {name: grounded(model, *measure) for name, measure in measures.items()}
    constraints = [build.probability(build.any_of(gate.term.args, EVENT)) for gate in model.dynamic]
    numbers = [*(gate.probability for gate in model.dynamic), *(model.dormancy.values() if model.dynamic else ())]
    require_fixed(model, [*terms.values(), *constraints, *numbers], "simulation")
    hits = _count_hits(Quantifier(replace(model, dynamic=[]), list(terms.values())), _histories(model), samples, seed)
    results = {}
    for name, term in terms.items():
        events = measured_events([term])
        risk = (1 - confidence) / max(len(events), 1)
        value = _enclose(term, {event: Interval.point(Fraction(hits[event], samples)) for event in events})
        span = _enclose(term, {event: proportion_interval(hits[event], samples, risk) for event in events})
        results[name] = Sampled(value and value.middle, span and span.low, span and span.high)
    return results


def _enclose(term: Term, probabilities: dict[Term, Interval]) -> Value:
    try:
        return Encloser(lambda leaf: probabilities[leaf.args[0]] if leaf.op is Op.P else None).number(term)
    except UndefinedError:
        return None


def proportion_interval(hits: int, samples: int, risk: float) -> Interval:
    """Clopper and Pearson's exact interval where hits or misses are few, and Wilson's otherwise."""
    if 2 * hits > samples:
        return proportion_interval(samples - hits, samples, risk).complement()
    if hits < _EXACT_TAIL_BELOW:
        low = _solve_tail(hits - 1, samples, 1 - risk / 2) if hits else 0.0
        return Interval(Fraction(low), Fraction(_solve_tail(hits, samples, risk / 2)))
    z = -NormalDist().inv_cdf(risk / 2)
    centre, half = hits + z * z / 2, z * math.sqrt(hits * (samples - hits) / samples + z * z / 4)
    return Interval(*(Fraction((centre + side * half) / (samples + z * z)) for side in (-1, 1)))


def _solve_tail(hits: int, samples: int, target: float) -> float:
    """The p at which at most `hits` hits have the probability `target`."""
    k = np.arange(hits + 1)
    log_ways = np.concatenate(([0.0], np.cumsum(np.log((samples - k[:-1]) / k[1:]))))
    low, high = 0.0, 1.0
    while high - low > 1e-9 * high:
        p = (low + high) / 2
        tail = np.exp(log_ways + k * math.log(p) + (samples - k) * math.log1p(-p)).sum()
        low, high = (p, high) if tail > target else (low, p)
    return high


def _histories(model: Study) -> list[History]:
    def value(term: Term) -> float:
        found = Encloser().number(grounded(model, term))
        return float(min(found.middle, Fraction(10**100))) if found else math.nan

    groups = map(set, Supports().groups([gate.term for gate in model.dynamic]))
    return [History(model, [gate for gate in model.dynamic if gate.term in group], value) for group in groups]


def _count_hits(quantifier: Quantifier, histories: list[History], samples: int, seed: int) -> dict[Term, int]:
    rng = np.random.default_rng(seed)
    chances = {atom: float(span.middle) for atom, span in quantifier.chances(quantifier.probabilities).items()}
    units = list(dict.fromkeys(quantifier.model.states_of(atom) or (atom,) for atom in chances))
    played = {event for history in histories for event in history.events}
    gates = [term for term in postorder(quantifier.events, played) if term.op is not Op.VAR]
    hits = dict.fromkeys(quantifier.events, 0)
    for done in range(0, samples, _BATCH):
        current.report(f"{done:,} of {samples:,} samples")
        size = min(_BATCH, samples - done)
        every = np.packbits(np.ones(size, dtype=bool))
        bits: dict[Term, Bits] = {}
        for unit in units:
            draw, start = rng.random(size), 0.0
            for atom in reversed(unit):
                bits[atom] = np.packbits((start <= draw) & (draw < start + chances[atom]))
                start += chances[atom]
        for history in histories:
            bits |= {event: np.packbits(failed) for event, failed in history.play(size, rng).items()}
        for gate in gates:
            bits[gate] = _gate(gate, [bits[arg] for arg in gate.args], every)
        for event in hits:
            hits[event] += int(np.unpackbits(bits[event]).sum())
    return hits


def _gate(gate: Term, inputs: list[Bits], every: Bits) -> Bits:
    if gate.op is Op.CONST:
        return every if gate.value else every ^ every
    if gate.op is Op.NOT:
        return every ^ inputs[0]
    if gate.op is Op.VOTE:
        fewest, most = gate.value
        enough, too_many = build.tally(inputs, fewest, most, lambda c, a, b: c & a | b, every, every ^ every)
        within: Bits = enough ^ too_many
        return within
    return reduce(operator.and_ if gate.op is Op.AND else operator.or_, inputs)
