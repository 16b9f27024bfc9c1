"""Makes a failing sketch smaller and its numbers plainer, for as long as it still fails."""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from fractions import Fraction

from ccdproof.core.terms import NUMBER, Op, Term, number
from ccdproof.prover.second_look.sketch import Draft, Drafts, Placing, Sketch, each_and_all, flat

_PLAIN = [number(Fraction(text)) for text in ("1", "0", "1/2", "1/10")]
_MOST_SCANNED = 200
Trial = Callable[[Sketch], bool]  # whether the sketch still fails; it may steer it first


def shrunk(sketch: Sketch, still_fails: Trial, may_go_on: Callable[[], bool]) -> Sketch:
    def first_failing(candidates: Iterable[Sketch]) -> Sketch | None:
        return next(filter(still_fails, itertools.takewhile(lambda _: may_go_on(), candidates)), None)

    integers = [name for name, value in sketch.choices.items() if value.type == NUMBER]
    dimensions = [*sketch.groups, *([name] for name in integers)]
    for givens in each_and_all(dimensions)[::-1]:
        sketch = _bisected(sketch, givens, first_failing)
    while better := first_failing(_candidates(sketch)):
        sketch = better
    for name in integers:  # a claim need not fail at every integer past the first
        nearer = (_cut(sketch, [name], size) for size in range(_size_of(sketch, name)))
        sketch = first_failing(itertools.islice(nearer, _MOST_SCANNED)) or sketch
    return sketch


def _bisected(sketch: Sketch, givens: Sequence[Term], first_failing: Callable[[list[Sketch]], Sketch | None]) -> Sketch:
    """With these lists and integers cut to a size at which it fails, and just below which it does not."""
    passing, failing = 0, max(_size_of(sketch, given) for given in givens)
    while failing - passing > 1:
        middle = (passing + failing) // 2
        if smaller := first_failing([_cut(sketch, givens, middle)]):
            sketch, failing = smaller, middle
        else:
            passing = middle
    return sketch


def _size_of(sketch: Sketch, given: Term) -> int:
    value = sketch.events.get(given)
    return len(value) if isinstance(value, list) else abs(int(sketch.choices[given].value))


def _cut(sketch: Sketch, givens: Sequence[Term], size: int) -> Sketch:
    cut = sketch.copy()
    for given in givens:
        if isinstance(value := cut.events.get(given), list):
            del value[size:]
        else:
            cut.choices[given] = number(max(-size, min(size, cut.choices[given].value)))
    return cut


def _candidates(sketch: Sketch) -> Iterator[Sketch]:
    yield from _independent(sketch)
    yield from _all_shorter(sketch)
    for given, value in sketch.events.items():
        for shorter in _shorter(value):
            cut = replace(sketch, events={**sketch.events, given: shorter})
            yield cut.copy()
            yield from _with_same_total(cut, given, flat(value))
    for name, present in sketch.choices.items():
        for nearer in _nearer_to_zero(present):
            yield replace(sketch, choices={**sketch.choices, name: nearer}).copy()
    for given in sketch.events:
        yield from _alike(sketch, given) if given.type.kind != "choice" else ()
    for name, present in sketch.numbers.items():
        for plain in _plainer(present):
            yield replace(sketch, numbers={**sketch.numbers, name: plain}).copy()


def _nearer_to_zero(value: Term) -> list[Term]:
    if value.type != NUMBER or not value.value:
        return []
    return [number(int(value.value / 2)), number(value.value - (1 if value.value > 0 else -1))]


def _independent(sketch: Sketch) -> Iterator[Sketch]:
    """Independent events need no table of outcomes."""
    changed = sketch.copy()
    arcs = [event for event in changed.named_events().values() if event.placing is not Placing.INDEPENDENT]
    for event in arcs:
        event.placing = Placing.INDEPENDENT
    if arcs:
        yield changed


def _all_shorter(sketch: Sketch) -> Iterator[Sketch]:
    """Assumptions often tie the lists' lengths together: by a ratio, by a difference, or side by side."""
    lists = {given: value for given, value in sketch.events.items() if isinstance(value, list)}
    lengths = [len(value) for value in lists.values()]
    if len(lists) > 1 and min(lengths) > 1:
        for cuts in ([length // min(lengths) for length in lengths], [1] * len(lengths)):
            shorter = {given: value[cut:] for (given, value), cut in zip(lists.items(), cuts, strict=True)}
            yield replace(sketch, events={**sketch.events, **shorter}).copy()
    for length in set(lengths):
        alike = {given: value for given, value in lists.items() if len(value) == length}
        for index in range(length if len(alike) > 1 and length > 1 else 0):
            shorter = {given: value[:index] + value[index + 1 :] for given, value in alike.items()}
            yield replace(sketch, events={**sketch.events, **shorter}).copy()


def _shorter(value: Drafts) -> Iterator[Drafts]:
    """Without half the elements, without a quarter, and so on; then with shorter inner lists."""
    if isinstance(value, Draft):
        return
    run = len(value) // 2
    while run:
        for start in range(0, len(value), run):
            if not start or value[start : start + run] != value[start - run : start]:  # or it gives the same list
                yield value[:start] + value[start + run :]
        run //= 2
    for index, item in enumerate(value):
        for shorter in _shorter(item):
            yield [*value[:index], shorter, *value[index + 1 :]]


def _with_same_total(cut: Sketch, given: Term, before: list[Draft]) -> Iterator[Sketch]:
    """Disjoint events that are left share what the others had, so that a partition stays one."""
    if all(event.placing is Placing.FOLLOWING for event in before):
        changed = cut.copy()
        left = flat(changed.events[given])
        total = sum((event.chance.value for event in before), Fraction(0))
        share = number(min(total / len(left), Fraction(1)))
        for event in left:
            event.chance = share
        yield changed


def _alike(sketch: Sketch, given: Term) -> Iterator[Sketch]:
    present = list(dict.fromkeys(event.chance for event in flat(sketch.events[given])))
    for chance in _plainer(present[0]) if len(present) == 1 else [*_PLAIN, *present]:
        changed = sketch.copy()
        for event in flat(changed.events[given]):
            event.chance = chance
        yield changed


def _plainer(value: Term) -> list[Term]:
    if value in _PLAIN:
        return _PLAIN[: _PLAIN.index(value)]
    if value.op is not Op.CONST:
        return _PLAIN
    rounded = (number(value.value.limit_denominator(limit)) for limit in (10, 1000))
    return [*_PLAIN, *(near for near in rounded if near is not value)]
