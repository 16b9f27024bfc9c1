"""The shapes of a theorem's lists, and the values of its choices."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.terms import CHOICE, CHOICES, EVENT, Term, variable


class Shape(NamedTuple):
    size: int
    lists: dict[Term, Term]

    def __str__(self) -> str:
        def lengths(value: Term) -> str:
            nested = value.type.depth > 1
            return "[" + ", ".join(map(lengths, value.args)) + "]" if nested else str(len(value.args))

        return ", ".join(f"{name.value}: {lengths(value)}" for name, value in self.lists.items())


def shapes(lists: Sequence[Term], size: int) -> Iterator[Shape]:
    """Every shape with this many events in all."""
    for sizes in _compositions(size, len(lists)):
        for values in itertools.product(*map(_values, lists, sizes)):
            yield Shape(size, dict(zip(lists, values, strict=True)))


def choices(givens: Iterable[Term]) -> Iterator[dict[Term, Term]]:
    names = [given for given in givens if given.type == CHOICE]
    for values in itertools.product(CHOICES.values(), repeat=len(names)):
        yield dict(zip(names, values, strict=True))


def _compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """The ways to write `total` as an ordered sum of `parts` positive numbers."""
    if parts == 0:
        yield ()
        return
    for cuts in itertools.combinations(range(1, total), parts - 1):
        yield tuple(b - a for a, b in itertools.pairwise((0, *cuts, total)))


def _values(given: Term, size: int) -> Iterator[Term]:
    if given.type.depth == 1:
        yield _events(given.value, size)
        return
    for count in range(1, size + 1):
        for lengths in _compositions(size, count):
            yield build.list_of([_events(f"{given.value}[{i}]", n) for i, n in enumerate(lengths)], given.type)


def _events(name: str, length: int) -> Term:
    return build.list_of([variable(f"{name}[{index}]", EVENT) for index in range(length)], EVENT.list)
