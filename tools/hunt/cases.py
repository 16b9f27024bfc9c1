"""Random cases for a theorem. They lean towards its assumptions, but only the evaluator says if they meet them."""

from __future__ import annotations

from collections.abc import Iterable, Iterator
from fractions import Fraction
from itertools import islice, pairwise
from random import Random

from tools.hunt.evaluator import CHOICES, Case, Value, outcome
from tools.hunt.spaces import ALWAYS, NEVER, Event, Space
from tools.hunt.syntax import Apply, Theorem, subterms

_ATTEMPTS = 5  # for each size, to find a case that the theorem speaks of
_EXTREMES = (Fraction(0), Fraction(1))
_PROBABILITIES = tuple(map(Fraction, ("1/2", "1/3", "3/4", "1/10", "9/10", "1/100")))
_NUMBERS = tuple(map(Fraction, (-7, -1, 2, 30)))


def outcomes(theorem: Theorem, sizes: Iterable[int], random: Random) -> Iterator[tuple[Case, Value]]:
    """A case of about each size that the theorem speaks of, if one turns up, with the value of the claim."""
    sampler = _Sampler(theorem, random)
    for size in sizes:
        for _ in range(_ATTEMPTS):
            case = sampler.case(size)
            value = outcome(theorem, case)
            if value is not None:
                yield case, value
                break


class _Sampler:
    def __init__(self, theorem: Theorem, random: Random) -> None:
        self._random = random
        self._givens = theorem.givens()
        self._lists = [name for name, kind in self._givens.items() if kind.startswith("[")]
        self._independent_groups = [
            assumption.operands
            for assumption in theorem.assumptions
            if isinstance(assumption, Apply) and assumption.operator == "independent"
        ]
        # An assumption such as `P(f) == 1/4` is met only by a value that it names.
        parts = [part for assumption in theorem.assumptions for part in subterms(assumption)]
        self._named_probabilities = [part for part in parts if isinstance(part, Fraction) and 0 < part < 1]

    def case(self, size: int) -> Case:
        random = self._random
        favourite = random.choice(self._named_probabilities or _PROBABILITIES)
        maker = _EventMaker(random, favourite)
        lengths = dict(zip(self._lists, self._split(size, len(self._lists)), strict=True))
        events = self._events(maker, lengths)
        values: dict[str, Value] = {}
        for name, kind in self._givens.items():
            match kind:
                case "number":
                    values[name] = maker.probability() if random.random() < 0.75 else random.choice(_NUMBERS)
                case "choice":
                    values[name] = random.choice(CHOICES)
                case "event":
                    values[name] = events[name][0]
                case "[event]":
                    values[name] = events[name]
                case "[[event]]":
                    values[name] = self._nest(events[name])
        return Case(maker.space, values)

    def _events(self, maker: _EventMaker, lengths: dict[str, int]) -> dict[str, list[Event]]:
        """The events of each name. Names assumed independent come first, so that the others can depend on them."""
        names = [name for name, kind in self._givens.items() if "event" in kind]
        events: dict[str, list[Event]] = {}
        for group in self._independent_groups:
            # Nothing says that two groups are independent of each other, so they may have events in common.
            shared = list(dict.fromkeys(maker.made)) if self._random.random() < 0.5 else []
            for name in names:
                if name in group:
                    events[name] = maker.independent(lengths.get(name, 1), shared)
        for name in names:
            if name not in events:
                events[name] = maker.arbitrary(lengths.get(name, 1))
        return events

    def _nest(self, events: list[Event]) -> list[list[Event]]:
        rows = self._random.choice([1, len(events), self._random.randint(1, len(events))])
        remaining = iter(events)
        return [list(islice(remaining, length)) for length in self._split(len(events), rows)]

    def _split(self, total: int, parts: int) -> list[int]:
        """Positive lengths that add up to `total`, or all 1 if that is too small."""
        if parts == 0:
            return []
        total = max(total, parts)
        cuts = sorted(self._random.sample(range(1, total), parts - 1))
        return [end - start for start, end in pairwise([0, *cuts, total])]


class _EventMaker:
    """Builds the space of one case."""

    def __init__(self, random: Random, favourite: Fraction) -> None:
        self.space = Space()
        self.made: list[Event] = []
        self._random = random
        self._favourite = favourite
        self._table: int | None = None
        # Many claims fail only where several values are extreme at once, so some cases have little else.
        self._extremes_weight = random.choice([3, 30])

    def probability(self) -> Fraction:
        """Mostly 0, 1 or the case's favourite: assumptions often ask for equal values."""
        pools = [_EXTREMES, (self._favourite,), _PROBABILITIES]
        (pool,) = self._random.choices(pools, weights=[self._extremes_weight, 4, 1])
        return self._random.choice(pool)

    def independent(self, count: int, shared: list[Event]) -> list[Event]:
        """Mutually independent events, which use up `shared` first."""
        events = [shared.pop() if shared else self._fresh(p) for p in self._probabilities(count)]
        self.made += events
        return events

    def arbitrary(self, count: int) -> list[Event]:
        ways = [self._unrelated, self._copies, self._exclusive, self._tabulated]
        if self.made:
            ways.append(self._derived)
        events = self._random.choice(ways)(count)
        self.made += events
        return events

    def _probabilities(self, count: int) -> list[Fraction]:
        common = self.probability()
        odd_share = self._random.choice([0, 0, 0, 0.2, 1])
        return [self.probability() if self._random.random() < odd_share else common for _ in range(count)]

    def _fresh(self, probability: Fraction) -> Event:
        # An event of probability 0 may be empty or not, and claims about sets can tell which.
        if probability in _EXTREMES and self._random.random() < 0.3:
            return ALWAYS if probability else NEVER
        return self.space.add_independent(probability)

    def _unrelated(self, count: int) -> list[Event]:
        return [self._fresh(probability) for probability in self._probabilities(count)]

    def _copies(self, count: int) -> list[Event]:
        return [self._fresh(self.probability())] * count

    def _exclusive(self, count: int) -> list[Event]:
        weight = min(self.probability(), Fraction(1, count))
        factor = self.space.add_factor([weight] * count + [1 - count * weight])
        return [self.space.event(factor, (i == own for i in range(count + 1))) for own in range(count)]

    def _tabulated(self, count: int) -> list[Event]:
        """Random sets of the outcomes of one small factor, which all names of the case share."""
        if self._table is None:
            shares = [1] + [self._random.choice([0, 0, 1, 2, 5]) for _ in range(self._random.randint(1, 4))]
            self._table = self.space.add_factor([Fraction(share, sum(shares)) for share in shares])
        weights = self.space.factors[self._table]
        return [self.space.event(self._table, [self._random.random() < 0.5 for _ in weights]) for _ in range(count)]

    def _derived(self, count: int) -> list[Event]:
        """Events that the earlier ones determine."""
        one = self._random.choice(self.made)
        candidates = [one, self.space.complement(one), self.space.union(self.made), self.space.intersection(self.made)]
        return self._random.choices(candidates, k=count)
