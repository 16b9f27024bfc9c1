"""The shapes of a theorem's lists, and the values of its choices and integers."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.terms import CHOICE, CHOICES, INTEGER, Term, Type, number, variable
from ccdproof.core.walk import substitute, variables


class Shape(NamedTuple):
    """Its lists hold at most `size` elements in all, and no integer is further than that from 0.

    Lists that stand side by side count as the largest of them: by their rows, unless they are nested.
    """

    size: int
    lists: dict[Term, Term]
    integers: dict[Term, Term]

    def __str__(self) -> str:
        def lengths(value: Term) -> str:
            nested = value.type.depth > 1
            return "[" + ", ".join(map(lengths, value.args)) + "]" if nested else str(len(value.args))

        parts = [f"{name.value}: {lengths(value)}" for name, value in self.lists.items()]
        return ", ".join([*parts, *(f"{name.value} = {value.value}" for name, value in self.integers.items())])

    def bindings(self, givens: Sequence[Term]) -> Iterator[dict[Term, Term]]:
        """One for each value of the choices, those in its lists included."""
        of_choices = {name: value for name, value in self.lists.items() if name.type.kind == "choice"}
        for listed in choices(variables(of_choices.values(), CHOICE)):
            lists = self.lists | {name: substitute(value, listed) for name, value in of_choices.items()}
            yield from (lists | self.integers | chosen for chosen in choices(givens))


def shapes(givens: Sequence[Term], size: int, side_by_side: Sequence[Sequence[Term]] = ()) -> Iterator[Shape]:
    """Every shape that fits this size and no smaller one, and in which lists side by side are equally long."""
    groups = list_groups(givens, side_by_side)
    names = [given for given in givens if given.type == INTEGER]
    nearest_first = sorted(range(-size, size + 1), key=lambda value: (abs(value), value < 0))
    for elements in range(len(groups), size + 1) if names else (size,):
        for values in _lists(groups, elements):
            for integers in itertools.product(nearest_first, repeat=len(names)):
                if elements == size or size in map(abs, integers):
                    yield Shape(size, values, dict(zip(names, map(number, integers), strict=True)))


def choices(givens: Iterable[Term]) -> Iterator[dict[Term, Term]]:
    names = [given for given in givens if given.type == CHOICE]
    for values in itertools.product(CHOICES.values(), repeat=len(names)):
        yield dict(zip(names, values, strict=True))


def list_groups(givens: Iterable[Term], side_by_side: Sequence[Sequence[Term]]) -> list[Sequence[Term]]:
    """Each given list, with any that stand beside it. There are as many as the smallest size."""
    lists = (given for given in givens if given.type.depth)
    return list(dict.fromkeys(tuple(next((g for g in side_by_side if given in g), (given,))) for given in lists))


def _lists(groups: Sequence[Sequence[Term]], elements: int) -> Iterator[dict[Term, Term]]:
    for sizes in _compositions(elements, len(groups)):
        for values in itertools.product(*map(_equally_long, groups, sizes)):
            yield dict(zip(itertools.chain(*groups), itertools.chain(*values), strict=True))


def _equally_long(group: Sequence[Term], size: int) -> Iterator[tuple[Term, ...]]:
    """The values of lists side by side, of which the largest holds `size` elements."""
    counts = range(1, size + 1) if len(group) > 1 else (size,)
    for rows in range(1, size + 1):
        each = [[(count, value) for count in counts for value in _values(given, rows, count)] for given in group]
        for picked in itertools.product(*each):
            if max(count for count, _ in picked) == size:
                yield tuple(value for _, value in picked)


def _compositions(total: int, parts: int) -> Iterator[tuple[int, ...]]:
    """The ways to write `total` as an ordered sum of `parts` positive numbers."""
    if parts == 0:
        yield from [()] * (total == 0)
        return
    for cuts in itertools.combinations(range(1, total), parts - 1):
        yield tuple(b - a for a, b in itertools.pairwise((0, *cuts, total)))


def _values(given: Term, rows: int, size: int) -> Iterator[Term]:
    if given.type.depth == 1:
        yield from [_variables(given.value, given.type, size)] if rows == size else ()
        return
    for lengths in _compositions(size, rows):
        inner = [_variables(f"{given.value}[{i}]", given.type.element, n) for i, n in enumerate(lengths)]
        yield build.list_of(inner, given.type)


def _variables(name: str, type_: Type, length: int) -> Term:
    return build.list_of([variable(f"{name}[{index}]", type_.element) for index in range(length)], type_)
