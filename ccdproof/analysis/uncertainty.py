"""The spread of a model's quantities under its uncertain numbers. Each of those is drawn once for all its users."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ccdproof.analysis.evaluation import named_quantities
from ccdproof.analysis.sampling import Samples, drawn, samples_of
from ccdproof.analysis.subject import require_fixed
from ccdproof.core import build
from ccdproof.core.conditions import ROUNDING_OF_SHARES
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.model import Measure, Study
from ccdproof.core.places import InputError, Place
from ccdproof.core.results import Spread
from ccdproof.core.terms import NUMBER, Op, Term
from ccdproof.core.walk import contains, postorder, variables
from ccdproof.notation.caveats import some
from ccdproof.quantify.dynamic.entry import Need, in_static_form
from ccdproof.quantify.quantifier import Quantifier, grounded
from ccdproof.reals.enclose import Encloser, enclosure
from ccdproof.reals.interval import Interval
from ccdproof.semantics.bind import is_stale, varying
from ccdproof.semantics.dependence import components_behind
from ccdproof.workers import current

LEVELS = (0.05, 0.5, 0.95)
_Z = 1.96  # for 95% confidence
_SLACK = 1e-12  # for rounding
_ROUNDING = float(ROUNDING_OF_SHARES) + _SLACK
_SAMPLED_AT_ONCE = 20_000_000  # numbers


def spreads(study: Study, names: Sequence[str], count: int, seed: int) -> tuple[dict[str, Spread], list[str]]:
    """Of the quantities with these names, or of all."""
    model = varying(study, (term.value for term in study.written.deviates))
    measures = named_quantities(model, names)
    arguments = [arg for law in model.deviates.values() for arg in law.args]
    require_fixed(model, [*(term for term, _ in measures.values()), *arguments], "uncertainty", model.deviates)
    fixed = [name for name, (term, _) in measures.items() if is_stale(model, term)]
    notes = (
        [f"an average or a peak is computed only at the means, so these are left out: {some(fixed)}"] if fixed else []
    )
    if not model.deviates:
        notes.append("the model has no uncertain number; write one as in: param rate ~ lognormal(1e-5 / hour, 3)")
    sampler = _Sampler(model, {name: measure for name, measure in measures.items() if name not in fixed})
    rng, batch = (
        np.random.default_rng(seed),
        max(_SAMPLED_AT_ONCE // (4 * len(model.components) + len(model.deviates) + 1), 1),
    )
    parts = [sampler.batch(min(batch, count - done), rng) for done in range(0, count, batch)]
    if sampler.clipped:
        notes.append(
            f"some samples of these probabilities lie outside [0, 1], and count as 0 or 1: {some(sampler.clipped)}"
        )
    found = {}
    for name in parts[0]:
        values = np.sort(np.concatenate([part[name] for part in parts]))
        if not np.isfinite(values).all():
            raise InputError(f"'{name}' has no value in some samples of the uncertain numbers", measures[name].place)
        found[name] = _spread(values)
    return found, notes


class _Condition(NamedTuple):
    """What each sample must meet, since no clipping would mend it."""

    term: Term
    low: float
    high: float
    problem: str
    place: Place | None


def _in_the_study(model: Study, terms: list[Term]) -> Iterator[_Condition]:
    """Of the groups and diagrams that the terms use."""
    parts, used = set(postorder(terms)), set(components_behind(model, terms))
    for group in model.groups:
        if group.model == "phi-factor" and not used.isdisjoint(model.components_of(group.events)):
            total, origin = build.add(*group.factors.values()), model.origins.get(group.members[0])
            yield _Condition(
                total, 1 - _ROUNDING, 1 + _ROUNDING, "the factors of phi do not sum to 1", origin and origin.place
            )
    for diagram in model.diagrams.values():
        factors = [(diagram.frequency, "the frequency of this diagram", diagram.place)]
        factors += [(path.weight, "what this path collects", path.place) for path in diagram.paths]
        for term, what, place in factors:
            if (
                term
                and not contains((term,), Op.P)
                and all(part in parts for part in postorder((term,)) if part.op in (Op.VAR, Op.PARAM))
            ):
                yield _Condition(term, -_SLACK, math.inf, f"{what} is negative", place)


def _in_components(model: Study, atoms: Iterable[Term]) -> Iterator[_Condition]:
    for atom in atoms:
        probability, place, states, made_from, _ = model.components[atom]
        if atom in model.solved:
            for term in model.solved[atom]:
                yield _Condition(term, 0, math.inf, "a rate or the time of this dynamic module is negative", place)
            for term in made_from:
                yield _Condition(term, 0, 1, "a probability in this dynamic module lies outside [0, 1]", place)
        elif states:
            yield _Condition(probability, -_SLACK, math.inf, "the probability of this state is negative", place)
            if total := model.unit_sums.get(atom):
                problem = "the states do not sum to 1; let one take the 'rest'"
                yield _Condition(total, 1 - _SLACK, 1 + _SLACK, problem, place)


class _Sampler:
    def __init__(self, opened: Study, measures: Mapping[str, Measure]) -> None:
        """Its uncertain numbers are variables."""
        self._opened = opened

        def over_draws(term: Term, place: Place | None = None) -> Term:
            return grounded(opened, term, place)

        terms = [over_draws(term, place) for term, place in measures.values()]
        self._model, terms, _ = in_static_form(opened, terms, Need.NUMBERS)
        self._terms = dict(zip(measures, terms, strict=True))
        self._arguments = {x: list(map(over_draws, call.args)) for x, call in opened.deviates.items()}
        self._quantifier = Quantifier(self._model, terms)
        self._conditions = [
            condition._replace(term=over_draws(condition.term))
            for condition in (
                *_in_the_study(opened, [term for term, _ in measures.values()]),
                *_in_components(self._model, self._quantifier.probabilities),
            )
        ]
        self.clipped: dict[str, None] = {}

    def batch(self, count: int, rng: np.random.Generator) -> dict[str, Samples]:
        known: dict[Term, Samples] = {}
        for term, law in self._opened.deviates.items():  # in the order of their definitions, so arguments come first
            try:
                arguments = [samples_of(arg, known) for arg in self._arguments[term]]
                known[term] = drawn(law.name, arguments, count, rng).astype(np.longdouble)
            except (UndefinedError, LimitError) as error:
                origin = self._opened.origins.get(term.value)
                raise InputError(f"'{term.value}' cannot be drawn: {error}", origin and origin.place) from None
        for term, low, high, problem, place in self._conditions:
            values = samples_of(term, known)
            if np.any((values < low) | (values > high)):
                raise InputError(f"in some samples of the uncertain numbers, {problem}", place)
        quantifier = self._quantifier
        if quantifier.events:
            chances = {atom: self._chances(atom, known, count) for atom in quantifier.circuit.atoms}
            sums = quantifier.circuit.sampled(chances, count)
            known.update(zip(map(build.probability, quantifier.events), sums, strict=True))
        return {
            name: np.broadcast_to(samples_of(term, known), count).astype(float) for name, term in self._terms.items()
        }

    def _chances(self, atom: Term, known: dict[Term, Samples], count: int) -> Samples:
        term = self._quantifier.probabilities[atom]
        found = _by_intervals(term, known, count) if atom in self._model.solved else samples_of(term, known)
        if np.any((found < -_SLACK) | (found > 1 + _SLACK)):
            self.clipped[atom.value] = None
        return np.clip(found, 0, 1)


def _by_intervals(term: Term, known: dict[Term, Samples], count: int) -> Samples:
    """Far slower, but a dynamic module's closed form cancels more digits than floating point has."""
    names, found = variables((term,), NUMBER), []
    for index in range(count if names else 1):
        current.report(f"sample {index:,} of a dynamic module")
        point = {name: Interval.point(Fraction(float(known[name][index]))) for name in names}
        value = enclosure(Encloser(point.get), term)
        if value and value.width * 10**6 > value.high > 1e-30:
            raise LimitError("uncertainty needs one value for each dynamic module, and one of them has only bounds")
        found.append(float(value.middle) if value else math.nan)
    return np.array(found)


def _spread(values: Samples) -> Spread:
    """Of sorted samples. A quantile's interval is between the order statistics that hold it 95% of the time."""
    count, scale = len(values), float(max(-values[0], values[-1])) or 1.0  # so that squares stay in range
    scaled = values / scale
    deviation = scale * float(scaled.std(ddof=1)) if values[0] != values[-1] else 0.0

    def quantile(level: float) -> float:
        return float(np.quantile(values, min(max(level, 0), 1)))

    reach = {level: _Z * math.sqrt(level * (1 - level) / count) for level in LEVELS}
    return Spread(
        scale * float(scaled.mean()),
        deviation,
        deviation / math.sqrt(count),
        {level: quantile(level) for level in LEVELS},
        {level: (quantile(level - reach[level]), quantile(level + reach[level])) for level in LEVELS},
        tuple(np.quantile(values, np.linspace(0, 0.99, 100)).tolist()),
    )
