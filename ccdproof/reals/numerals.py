"""Numbers as text. `Decimal` does the conversions, since `str(int)` refuses very long numbers."""

from __future__ import annotations

import decimal
from collections.abc import Callable, Sequence
from decimal import Decimal
from fractions import Fraction
from typing import TypeVar

from ccdproof.core.build import MAX_DIGITS, bits
from ccdproof.core.errors import LimitError

T = TypeVar("T")


def parse_decimal(text: str) -> Fraction:
    """The exact value of a decimal literal. Raises `ValueError` if it is none."""
    try:
        value = Decimal(text)
    except decimal.InvalidOperation:
        raise ValueError(text) from None
    if not value.is_finite() or "_" in text:
        raise ValueError(text)
    if len(text) > MAX_DIGITS or abs(value.adjusted()) > MAX_DIGITS:
        raise LimitError(f"this number is too large: the limit is {MAX_DIGITS:,} digits")
    return Fraction(value)


def parse_fraction(text: str) -> Fraction:
    """Reads what `fraction_text` or `decimal_text` wrote, however long it is."""
    numerator, _, denominator = text.partition("/")
    return Fraction(Decimal(numerator)) / Fraction(Decimal(denominator or 1))


def integer_text(value: int) -> str:
    return str(Decimal(value))


def fraction_text(value: Fraction) -> str:
    numerator = integer_text(value.numerator)
    return numerator if value.denominator == 1 else f"{numerator}/{integer_text(value.denominator)}"


def context(digits: int, rounding: str = decimal.ROUND_HALF_EVEN) -> decimal.Context:
    return decimal.Context(digits, rounding, decimal.MIN_EMIN, decimal.MAX_EMAX)


def to_decimal(value: Fraction, within: decimal.Context) -> Decimal:
    return within.divide(Decimal(value.numerator), Decimal(value.denominator))


def converted(values: Sequence[Fraction], convert: Callable[[Fraction], T]) -> list[T]:
    """Each object is converted once, however often it is among the values."""
    found = {key: convert(value) for key, value in {id(value): value for value in values}.items()}
    return [found[id(value)] for value in values]


def decimal_text(value: Fraction, digits: int = 15, rounding: str = decimal.ROUND_HALF_EVEN) -> str:
    """The value to `digits` significant digits, without trailing zeros."""
    within = context(digits, rounding)
    rounded = to_decimal(value, within).normalize(within)
    return format(rounded, "f" if -5 < rounded.adjusted() < digits else "e").replace("e+", "e")


def literal_text(value: Fraction) -> str:
    """The exact value: as a decimal where that is possible, else as a fraction."""
    text = decimal_text(value, max(bits(value), 15))
    return text if Fraction(Decimal(text)) == value else fraction_text(value)
