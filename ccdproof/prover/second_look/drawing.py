"""Draws sketches at random, leaning towards where claims tend to fail: long lists, 0 and 1, the ends of ranges."""

from __future__ import annotations

import itertools
import random
from collections.abc import Container, Iterator
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.guards import equally_long, guard
from ccdproof.core.space import Occurring
from ccdproof.core.terms import CHOICE, CHOICES, INTEGER, NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.core.walk import contains, postorder
from ccdproof.evaluator.counterexamples import Confirmer
from ccdproof.evaluator.sample_space import FEW_EVENTS
from ccdproof.kernel.shapes import list_groups
from ccdproof.prover.second_look.sketch import MOST_TOSSES, Draft, Drafts, Placing, Sketch, each_and_all, flat

LONGEST_LIST = 32
_LONGEST_SYMMETRIC_LIST = 4096
_FAR_SIZES = [*(base << shift for shift in range(1, 13) for base in (3, 4)), *(10**power for power in range(5, 19))]
_CHANCES = [number(Fraction(text)) for text in ("1/2", "1/3", "1/4", "3/4", "2/5", "1/10", "9/10", "1/100", "99/100")]
_NUMBERS = [Fraction(text) for text in ("1", "2", "3", "10", "100", "1/2", "1/3", "1/10", "1/1000")]
_TWELFTHS = [Fraction(index, 12) for index in range(12)]
_MOST_CONSTANTS = 24
_HINTS = 24
_MOST_COINS = 5
_LARGEST_INTEGER = 200
Layout = list[int]  # how many values each element of a list holds


class Drawer:
    def __init__(self, confirmer: Confirmer, rng: random.Random) -> None:
        self._rng = rng
        self._confirmer = confirmer
        givens = list(confirmer.theorem.givens.values())
        self._events = [given for given in givens if given.type.kind == "event"]
        self._lists = [given for given in givens if given.type.depth]
        self._integers = [given for given in givens if given.type == INTEGER]
        *assumptions, _ = confirmer.theorem.terms
        self._side_by_side = equally_long([*assumptions, *map(guard, confirmer.theorem.terms)])
        self._groups = list_groups(givens, self._side_by_side)
        self._choices = [given for given in givens if given.type == CHOICE]
        numbers = (given for given in givens if given.type == NUMBER)
        self._numbers = list(dict.fromkeys([*numbers, *confirmer.domain.parameters]))
        terms = postorder(confirmer.theorem.terms)
        written = (abs(term.value) for term in terms if term.op is Op.CONST and term.type == NUMBER)
        self._constants = list(itertools.islice(dict.fromkeys(written), _MOST_CONSTANTS))
        self._chances = _CHANCES + [number(p) for value in self._constants if 0 < value < 1 for p in (value, 1 - value)]
        self._share_of_extremes = 0.0
        self._assumed_independent = self._assumed(Op.INDEPENDENT)
        self._speaks_of_sets = contains(confirmer.theorem.terms, Op.EMPTY)
        self._assumed_of_sets = self._assumed(Op.EMPTY)

    def _assumed(self, op: Op) -> set[Term]:
        """The givens that such a claim among the assumptions may speak of."""
        assumptions = (assumption.term for assumption in self._confirmer.theorem.assumptions)
        parts = [list(postorder((assumption,))) for assumption in assumptions]
        return {given for terms in parts if any(term.op is op for term in terms) for given in terms}

    @property
    def has_one_case(self) -> bool:
        return not (self._events or self._lists or self._choices or self._integers or self._numbers)

    def sketches(self) -> Iterator[Sketch]:
        return map(self._sketch, self._lengths())

    def _sketch(self, lengths: dict[Term, int]) -> Sketch:
        # A wrong formula is often right where a probability is 0 or 1, so many cases have neither.
        self._share_of_extremes = self._rng.choice((0, 0.5, 0.7))
        layouts = self._layouts(lengths)
        chosen = {given: self._rng.choice(list(CHOICES.values())) for given in self._choices}
        return Sketch(
            self._draw_events(layouts) | self._draw_values(layouts),
            chosen | {given: self._draw_integer(layouts) for given in self._integers},
            self._draw_numbers(sum(lengths.values())),
            self._draw_outcomes(),
            self._groups,
        )

    def far_sizes(self) -> list[int]:
        """Ever larger ones, and those next to the statement's own constants."""
        written = (int(value) + step for value in self._constants if value > LONGEST_LIST for step in (-1, 0, 1))
        return sorted({*_FAR_SIZES, *written})

    def near_sizes(self) -> range:
        """A claim about integers may fail at just one of them."""
        return range(1, _LARGEST_INTEGER + 1 if self._integers else 1)

    def far_sketches(self, size: int) -> list[Sketch]:
        """Each list or integer in turn has this size, and then all have. The elements of each list are alike."""
        groups = self._groups if size <= _LONGEST_SYMMETRIC_LIST else []
        sketches = [self._symmetric(long_ones, size) for long_ones in each_and_all(groups)]
        for large_ones, sign in itertools.product(each_and_all([[name] for name in self._integers]), (1, -1)):
            sketches.append(self._symmetric((), size))
            sketches[-1].choices |= dict.fromkeys(large_ones, number(sign * size))
        return sketches

    def _symmetric(self, long_ones: Container[Term], length: int) -> Sketch:
        sketch = self._sketch(
            {given: length if given in long_ones else self._rng.randint(1, 2) for given in self._lists}
        )
        # Assumptions often hold each element to a written fraction, and steering so many is costly.
        fractions = [number(value) for value in self._constants if 0 < value < 1]
        written = self._rng.choice(fractions) if fractions and self._rng.random() < 0.5 else None
        for given in self._lists:
            drafts = flat(sketch.events[given])
            chance = written if written and given.type.kind != "choice" else drafts[-1].chance
            for draft in drafts:
                draft.chance, draft.placing = chance, drafts[-1].placing
        if self._events and self._speaks_of_sets and self._rng.random() < 0.6:
            self._make_degenerate(sketch)
        return sketch

    def _make_degenerate(self, sketch: Sketch) -> None:
        """Of two independent events, one lies within the other only if one of them is certain or impossible.

        So each given becomes the whole space or the empty set, but for one at most.
        """
        spared = self._rng.choice(self._events)
        for given in self._events:
            drafts, chance = flat(sketch.events[given]), self._rng.choice((ZERO, ONE))
            is_coin = given is spared and len(drafts) <= MOST_TOSSES and self._rng.random() < 0.5
            for draft in drafts:
                draft.chance, draft.placing = (_CHANCES[0], Placing.INDEPENDENT) if is_coin else (chance, Fraction(0))

    def _layouts(self, lengths: dict[Term, int]) -> dict[Term, Layout]:
        """Lists that stand side by side follow the longest of them."""
        layouts = {given: self._layout(length, given.type.depth) for given, length in lengths.items()}
        for group in self._side_by_side:
            longest = max((layouts[given] for given in group), key=len)
            for given in group:
                is_alike = given.type.depth > 1 and max(longest) > 1 and self._rng.random() < 0.7
                layouts[given] = longest if is_alike else [self._rng.randint(1, given.type.depth) for _ in longest]
        return layouts

    def _layout(self, count: int, depth: int) -> Layout:
        if depth < 2:
            return [1] * count
        even = [width for width in range(2, count) if count % width == 0] or [2]
        width = self._rng.choice((1, count, None, *self._rng.choices(even, k=3)))
        uneven = sorted(self._rng.sample(range(1, count), self._rng.randrange(count)))
        cuts = uneven if width is None else range(width, count, width)
        return [end - start for start, end in itertools.pairwise((0, *cuts, count))]

    def _draw_integer(self, layouts: dict[Term, Layout]) -> Term:
        rng = self._rng
        length = rng.choice([*map(len, layouts.values())] or [LONGEST_LIST])
        written = int(min(rng.choice(self._constants or _NUMBERS), _LARGEST_INTEGER))
        near = [base + rng.choice((0, 0, -1, 1)) for base in (0, length, written)]
        return number(rng.choice([*near, rng.randint(0, length), rng.randint(0, length), rng.randint(-length, 4)]))

    def _draw_values(self, layouts: dict[Term, Layout]) -> dict[Term, Drafts]:
        """For the lists of numbers and of choices."""
        rng, drawn = self._rng, {}
        for given, layout in layouts.items():
            count = sum(layout)
            if given.type.kind == "choice":
                values = rng.choices(rng.sample(list(CHOICES.values()), rng.randint(1, 3)), k=count)
            elif given.type.kind == "event":
                continue
            elif rng.random() < 0.5:
                values = self._draw_chances(count)
            else:
                signs = rng.choice(((1,), (1,), (1, -1)))
                values = [number(rng.choice(signs) * rng.choice(_NUMBERS)) for _ in range(count)]
            drawn[given] = _nested([Draft(value, Placing.NONE) for value in values], given.type.depth, layout)
        return drawn

    def _lengths(self) -> Iterator[dict[Term, int]]:
        """In turn: each list as the one long one, all lists short, all equally long, and all long."""
        near_constants = (int(value) + step for value in self._constants for step in (1, 0, -1))
        telling = [LONGEST_LIST, *(length for length in near_constants if 2 < length <= LONGEST_LIST)]
        every = self._rng.sample(range(2, LONGEST_LIST + 1), LONGEST_LIST - 1)
        pairs = itertools.zip_longest(every, itertools.islice(itertools.cycle(telling), len(every)))
        long_ones = itertools.cycle(itertools.chain.from_iterable(pair[::-1] for pair in pairs))
        for turn, length in enumerate(long_ones):
            for long_one in self._lists:
                yield {given: length if given is long_one else self._rng.randint(1, 2) for given in self._lists}
            yield {given: self._rng.randint(1, 4) for given in self._lists}
            if len(self._lists) > 1:
                shared = length if turn % 3 == 2 else max(2, length // len(self._lists))
                yield dict.fromkeys(self._lists, shared)
                least = max(length // 3, 2)
                yield {given: self._rng.choice((least, least + 1, 2 * least)) for given in self._lists}

    def _draw_events(self, layouts: dict[Term, Layout]) -> dict[Term, Drafts]:
        rng = self._rng
        counts = {given: sum(layouts.get(given, [1])) for given in self._events}
        # Arcs of length 0 or 1 are independent too, and only they can be so while one lies within another.
        only_arcs = rng.random() < (0.3 if self._assumed_of_sets else 0.05)
        coins = set() if only_arcs else set(self._events) & self._assumed_independent
        all_independent = rng.random() < (0.5 if self._assumed_independent and not self._assumed_of_sets else 0.2)
        if all_independent or len(self._confirmer.components) > MOST_TOSSES:
            coins = set(self._events)
        # Beside arcs there is room for only a few independent events that are neither certain nor impossible.
        room = (
            max(_MOST_COINS - len(self._confirmer.components), 0) if len(coins) < len(counts) else sum(counts.values())
        )
        on_arcs = sum(count for given, count in counts.items() if given not in coins)
        drawn: dict[Term, Drafts] = {}
        for given in rng.sample(self._events, len(self._events)):
            if given in coins:
                chances = self._draw_chances(counts[given])
                chances[room:] = [rng.choice((ZERO, ONE))] * len(chances[room:])
                room = max(room - len(chances), 0)
                events = [Draft(chance, Placing.INDEPENDENT) for chance in chances]
            else:
                events = self._draw_arcs(counts[given], on_arcs, given in self._assumed_of_sets)
            drawn[given] = _nested(events, given.type.depth, layouts.get(given, [1]))
        return {given: drawn[given] for given in self._events}

    def _draw_chance(self, count: int) -> Term:
        if self._rng.random() < self._share_of_extremes:
            return self._rng.choice((ZERO, ONE))
        if count > 1 and self._rng.random() < 0.15:
            return number(Fraction(1, count))
        return self._rng.choice(self._chances)

    def _draw_chances(self, count: int) -> list[Term]:
        """All alike, all but one alike, or mixed."""
        chances, kind = [self._draw_chance(count)] * count, self._rng.random()
        if kind < 0.15:
            chances[self._rng.randrange(count)] = self._draw_chance(count)
        elif kind < 0.3 and count > 1:
            chances = self._rng.choices(self._chances, k=count)
        elif kind < 0.4:
            chances = [self._draw_chance(count) for _ in chances]
        return chances

    def _draw_arcs(self, count: int, on_arcs: int, is_assumed_of_sets: bool) -> list[Draft]:
        rng = self._rng
        if rng.random() < (0.7 if is_assumed_of_sets else 0.3):
            shares = [1] * count if rng.random() < 0.5 else [rng.randint(0, 3) for _ in range(count)]
            room = rng.choice((Fraction(1), Fraction(count, on_arcs), Fraction(count, 2 * on_arcs)))
            chances = {share: number(room * share / (sum(shares) or 1)) for share in set(shares)}
            return [Draft(chances[share], Placing.FOLLOWING) for share in shares]
        starts = _TWELFTHS[:: rng.choice((1, 6, 12))]
        return [Draft(chance, rng.choice(starts)) for chance in self._draw_chances(count)]

    def _draw_numbers(self, length: int) -> dict[Term, Term]:
        """In half the cases none is negative, since rates and times must not be."""
        rng, ranges = self._rng, self._confirmer.model.ranges
        signs = rng.choice(((1,), (1, -1)))
        shares = rng.choice(([ZERO], [ONE], [ZERO, ONE], [ZERO, ONE, *_CHANCES]))
        values = {}
        for name in self._numbers:
            if name in ranges:
                values[name] = _between(*ranges[name], rng.choice(shares))
            else:
                kinds = ([Fraction(0)], _NUMBERS, _NUMBERS, self._constants or _NUMBERS, [Fraction(length)])
                values[name] = number(rng.choice(signs) * rng.choice(rng.choice(kinds)))
        return values

    def _draw_outcomes(self) -> tuple[Occurring, ...]:
        """Outcomes in which to try claims about sets, for a model too large to go through them all."""
        model, components = self._confirmer.model, self._confirmer.components
        if len(components) <= FEW_EVENTS:
            return ()
        units = list(dict.fromkeys(model.states_of(event) or (event,) for event in components))
        outcomes = []
        for index in range(_HINTS):
            share = (index / (_HINTS - 1)) ** 2
            failing = (self._rng.random() < share for _ in units)
            picks = (
                self._rng.choice(unit[1:] or unit) if fails else unit[0]
                for unit, fails in zip(units, failing, strict=True)
                if fails or len(unit) > 1
            )
            outcomes.append(frozenset(picks))
        return tuple(outcomes)


def _nested(drafts: list[Draft], depth: int, layout: Layout) -> Drafts:
    if depth < 2:
        return [*drafts] if depth else drafts[0]
    return [[*drafts[start:end]] for start, end in itertools.pairwise((0, *itertools.accumulate(layout)))]


def _between(low: Term, high: Term, share: Term) -> Term:
    if share is ZERO or share is ONE:
        return low if share is ZERO else high
    parts = (build.apply(Op.MUL, NUMBER, pair) for pair in ((build.complement(share), low), (share, high)))
    return build.apply(Op.ADD, NUMBER, list(parts))
