"""Compares ccdproof's answers on two texts that mean the same."""

from __future__ import annotations

from collections.abc import Callable
from dataclasses import dataclass, field

from tools.invariance.product import Enclosure, Sources, checking, enclosures, evaluation, verdicts

_UNDECIDED = ("unknown", "bounded")


@dataclass
class Comparison:
    texts: list[Sources]
    faults: dict[str, str] = field(default_factory=dict)  # for each symptom, its first instance
    agreed: int = 0
    undecided: int = 0  # one side says less than the other, and neither is shown wrong

    def require(self, holds: bool, symptom: str, detail: str) -> None:
        if holds:
            self.agreed += 1
        else:
            self.faults.setdefault(symptom, detail)


def below(first: float, second: float, tolerance: float = 1e-9) -> bool:
    """Clearly below: by more than the printed digits can account for."""
    return first < second and second - first > tolerance * min(abs(first), abs(second)) + 1e-15


def apart(first: Enclosure, second: Enclosure, tolerance: float = 1e-9) -> bool:
    return below(first.upper, second.lower, tolerance) or below(second.upper, first.lower, tolerance)


def escapes(inner: Enclosure, outer: Enclosure) -> bool:
    """The quantity comes close to both ends of a tight enclosure, so every other enclosure must hold them."""
    return inner.tight and (below(inner.lower, outer.lower) or below(outer.upper, inner.upper))


def compare(before: Sources, after: Sources, spelt: Callable[[str], str] = str, may_refuse: bool = False) -> Comparison:
    """`spelt` gives a result's name in the second text."""
    comparison = Comparison([before, after])
    _compare_refusals(comparison, before, after, may_refuse)
    values, decisions = enclosures(after), verdicts(after)
    for name, value in enclosures(before).items():
        if spelt(name) in values:
            _compare_values(comparison, name, value, values[spelt(name)])
    for name, verdict in verdicts(before).items():
        if spelt(name) in decisions:
            _compare_verdicts(comparison, name, verdict, decisions[spelt(name)])
    return comparison


def _compare_refusals(comparison: Comparison, before: Sources, after: Sources, may_refuse: bool) -> None:
    for command in (evaluation, checking):
        first, second = command(before), command(after)
        refused, accepted = (before, after) if first.refused else (after, before)
        if first.refused == second.refused:
            comparison.agreed += 1
        elif (may_refuse and second.refused) or not command(accepted).output:
            comparison.undecided += 1
        elif checking(refused).refused and "vacuous" in verdicts(accepted).values():
            comparison.undecided += 1  # a term that never has a value may be an error, or make its theorem vacuous
        else:
            which = "first" if first.refused else "second"
            comparison.faults.setdefault("refusal", f"only the {which} is refused: {command(refused).complaint}")


def _compare_values(comparison: Comparison, name: str, first: Enclosure, second: Enclosure) -> None:
    consistent = not (apart(first, second) or escapes(first, second) or escapes(second, first))
    if consistent and first.tight != second.tight:
        comparison.undecided += 1
    else:
        comparison.require(consistent, "value", f"{name} is {first}, then {second}")


def _compare_verdicts(comparison: Comparison, name: str, first: str, second: str) -> None:
    if first != second and (first in _UNDECIDED or second in _UNDECIDED):
        comparison.undecided += 1
    else:
        comparison.require(first == second, "verdict", f"{name} is {first}, then {second}")
