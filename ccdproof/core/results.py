"""What the engines produce. These values hold only text and numbers, so they cross processes freely."""

from __future__ import annotations

from dataclasses import dataclass, field
from fractions import Fraction
from typing import Literal, NamedTuple

Binding = str | list["Binding"]


class Outcome(NamedTuple):
    """A point of a sample space: the events that occur in it, and its probability."""

    occurs: tuple[str, ...]
    weight: str


class Estimate(NamedTuple):
    """A quantity lies between `lower` and `upper`, whatever values the model's intervals take.

    `value` is None where the quantity is not one number, and a bound is None where none is known.
    `tight` says that the bounds agree with the true extremes to 12 digits.
    """

    value: Fraction | None
    lower: Fraction | None
    upper: Fraction | None
    tight: bool


def scaled(estimate: Estimate, factor: Fraction | int) -> Estimate:
    value, lower, upper = (None if part is None else part * factor for part in estimate[:3])
    return Estimate(value, lower, upper, estimate.tight)


class PathTable(NamedTuple):
    """Each row has its cells (None for a rule), its consequence and its probability."""

    boxes: tuple[str, ...]
    rows: tuple[tuple[tuple[str, ...] | None, str, Estimate], ...]


class Evaluation(NamedTuple):
    """Times are in hours. `units` has the power of the hour of each value, or frequency, that has one."""

    values: dict[str, Estimate]
    paths: dict[str, PathTable]
    notes: tuple[str, ...]
    frequencies: dict[str, Estimate]  # by consequence
    units: dict[str, Fraction]


def frequency_of(consequence: str) -> str:
    """The name under which it is listed."""
    return f"frequency({consequence})"


class CutSet(NamedTuple):
    """Components that have failed, and others that must not have. `probability` is None if it is open."""

    failed: tuple[str, ...]
    working: tuple[str, ...]
    probability: Fraction | None


class Totals(NamedTuple):
    """What some cut sets make of an event's probability, and what that is; None if it was too costly to find."""

    rare_event: Fraction
    upper_bound: Fraction
    exact: Fraction | None


class CutSets(NamedTuple):
    """The leading sets of an event, of `total` within the order limit; None if there are more, uncounted."""

    sets: tuple[CutSet, ...]
    coherent: bool  # minimal cut sets; else prime implicants, in which success matters
    total: int | None
    max_order: int | None
    max_count: int
    notes: tuple[str, ...]
    cutoff: float | None = None
    totals: Totals | None = None


class FailureMode(NamedTuple):
    """One component's part in one event. A ratio is None where the event's probability is 0."""

    component: str
    probability: Fraction
    effect: Literal["alone", "with others", "prevents", "none"]
    birnbaum: Fraction
    criticality: Fraction | None
    fussell_vesely: Fraction | None
    risk_achievement: Fraction | None
    risk_reduction: Fraction | float | None  # the float is infinity


class Importance(NamedTuple):
    probability: Fraction
    modes: tuple[FailureMode, ...]
    notes: tuple[str, ...]


class Sampled(NamedTuple):
    """A Monte Carlo estimate and its confidence interval; None where a divisor's interval includes 0."""

    value: Fraction | None
    lower: Fraction | None
    upper: Fraction | None


class Spread(NamedTuple):
    """Of a quantity's samples. `errors` has a 95% confidence interval for each quantile."""

    mean: float
    sd: float
    standard_error: float  # of the mean
    quantiles: dict[float, float]
    errors: dict[float, tuple[float, float]]
    percentiles: tuple[float, ...]  # from 0 to 99


@dataclass(frozen=True)
class Counterexample:
    """A case in which the assumptions hold and the claim fails. Numbers are fractions, as text."""

    bindings: dict[str, Binding] = field(default_factory=dict)
    outcomes: tuple[Outcome, ...] | None = None
    probabilities: dict[str, str] | None = None
    witness: tuple[str, ...] | None = None
    sides: tuple[str, str] | None = None  # of the comparison that fails
    exact: bool = True
