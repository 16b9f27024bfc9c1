"""What a table says: its columns, and the right value of each cell, in hours."""

from __future__ import annotations

import random
from dataclasses import dataclass
from decimal import Decimal
from fractions import Fraction
from typing import NamedTuple

from tools.invariance.tables.formats import Number

ROWS = 4


class Unit(NamedTuple):
    written: str
    constant: str  # in the language
    scale: Fraction
    exponent: int  # of the numbers that are usual with it


_RATES = (
    Unit("FIT", "FIT", Fraction(1, 10**9), 1),
    Unit("per year", "1 / year", Fraction(1, 8760), -3),
    Unit("/h", "1 / hour", Fraction(1), -7),
    Unit("per 10^6 hours", "1e-6 / hour", Fraction(1, 10**6), -1),
)
_TIMES = (
    Unit("h", "hour", Fraction(1), 3),
    Unit("days", "day", Fraction(24), 0),
    Unit("months", "month", Fraction(730), 0),
    Unit("years", "year", Fraction(8760), -1),
)
_BARE, _PERCENT = Unit("", "", Fraction(1), -4), Unit("%", "1%", Fraction(1, 100), -1)


@dataclass(frozen=True)
class Column:
    header: str
    cells: tuple[Number, ...]
    values: tuple[Fraction, ...]
    constant: str = ""  # what a declaration puts after `in`
    units: tuple[str, ...] = ()  # the cells of a column of units that goes with it
    is_bare: bool = False  # nothing states its unit


@dataclass(frozen=True)
class Contents:
    key: str  # the header of the names
    main: Column  # the one that a plain import reads
    others: tuple[Column, ...]

    @property
    def imported(self) -> tuple[Fraction, ...]:
        """A plain import makes a rate of a mean time to failure."""
        is_life = self.main.header.startswith(("MTBF", "MTTF"))
        return tuple(1 / value if is_life else value for value in self.main.values)


def generate(seed: str) -> Contents:
    luck = random.Random(seed)
    rate = luck.choice(("Rate", "Failure rate", "λDU", "lambda"))
    life, chance = luck.choice(("MTBF", "MTTF")), luck.choice(("Probability", "PFD"))
    main = luck.choice(
        (
            _under_a_header(luck, rate, luck.choice(_RATES)),
            _under_a_header(luck, luck.choice((rate, "Value")), _BARE),
            _under_a_header(luck, life, luck.choice(_TIMES)),
            _under_a_header(luck, "Value", luck.choice(_TIMES + _RATES)),
            _under_a_header(luck, chance, luck.choice((_BARE, _PERCENT))),
            _row_by_row(luck, rate, _RATES),
            _row_by_row(luck, life, _TIMES),
            _row_by_row(luck, "Value", (*_RATES, *_TIMES, _PERCENT)),
        )
    )
    others = [
        _under_a_header(luck, "Test interval", luck.choice(_TIMES)),
        _under_a_header(luck, "β", luck.choice((_BARE, _PERCENT))),
    ]
    # Beside several columns of numbers, a column of units could belong to any of them.
    count = 0 if main.units else luck.randrange(3)
    return Contents(luck.choice(("Tag", "Name", "Component")), main, tuple(luck.sample(others, count)))


def _numbers(luck: random.Random, units: list[Unit]) -> tuple[list[str], tuple[Fraction, ...]]:
    """Distinct, so that a mix-up of rows shows. With two digits, none can be taken for thousands, as 1,234 can."""
    drawn = zip(luck.sample(range(11, 100), ROWS), units, strict=True)
    numbers = [Decimal(digits).scaleb(unit.exponent) for digits, unit in drawn]
    texts = [format(number, luck.choice(("f", "f", "E"))) for number in numbers]
    return texts, tuple(Fraction(number) * unit.scale for number, unit in zip(numbers, units, strict=True))


def _under_a_header(luck: random.Random, title: str, unit: Unit) -> Column:
    texts, values = _numbers(luck, [unit] * ROWS)
    header = f"{title} ({unit.written})" if unit.written else title
    return Column(header, tuple(map(Number, texts)), values, luck.choice((unit.constant, "")), is_bare=not unit.written)


def _row_by_row(luck: random.Random, title: str, choices: tuple[Unit, ...]) -> Column:
    units = luck.choices(choices, k=ROWS)
    texts, values = _numbers(luck, units)
    written = tuple(unit.written for unit in units)
    if luck.random() < 0.5:
        return Column(title, tuple(map(Number, texts, written)), values)
    return Column(title, tuple(map(Number, texts)), values, units=written)
