"""Numbers and units as they are written in cells. What could be read in two ways raises `ValueError`."""

from __future__ import annotations

import re
import unicodedata
from fractions import Fraction
from typing import NamedTuple

from ccdproof.reals.numerals import parse_decimal

_HOURS = {
    **dict.fromkeys(("min", "mins", "minute", "minutes"), Fraction(1, 60)),
    **dict.fromkeys(("h", "hr", "hrs", "hour", "hours"), Fraction(1)),
    **dict.fromkeys(("d", "day", "days"), Fraction(24)),
    **dict.fromkeys(("wk", "week", "weeks"), Fraction(168)),
    **dict.fromkeys(("mo", "mth", "mths", "month", "months"), Fraction(730)),
    **dict.fromkeys(("a", "y", "yr", "yrs", "year", "years", "annum"), Fraction(8760)),
}
_WORDS = {"hundred": 100, "thousand": 10**3, "million": 10**6, "billion": 10**9}
_TIME = "|".join(sorted(_HOURS, key=len, reverse=True))
_POWER = r"10\^\(?[-+]?\d{1,2}\)?|1?e[-+]?\d{1,2}"
_AMOUNT = rf"{_POWER}|1(?:[ ,]?000)+|10+|{'|'.join(_WORDS)}"
_COUNTED = r"(?:failures?|faults?|fail\.?|f|events?|occurrences?|occ\.?|1)"
_SCALE = rf"(?:[x*] ?)?(?P<scale>{_POWER})"
_PER = rf"(?:{_SCALE} ?)?(?:{_COUNTED} ?)?(?:per |/ ?)(?:(?P<count>{_AMOUNT}) ?)?(?P<per>{_TIME})"
_UNIT = re.compile(rf"{_PER}|(?:(?P<times>{_POWER}) ?)?(?P<inverse>{_TIME})\^?-1|(?P<time>{_TIME})")
RATE_IN_PROSE = re.compile(rf"(?<![\w^.])(?:{_PER}|(?:{_TIME})\^?-1|fits?(?= *$|[).,;\]])|fpmh)(?![\w/])")
_PART_OF_A_UNIT = re.compile(
    rf"\bper\b|/ ?(?:\d|(?:{_TIME})\b)|\^|(?<!\d)[%‰]|\b10+\b|\b1?e[-+]?\d"
    rf"|\b(?:{'|'.join(_WORDS)}|fits?|fpmh|ppm|[km]?hrs?|kh"
    r"|sec|second|minute|hour|day|week|month|quarter|year|yr)s?\b"
)
_SUPERSCRIPTS = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")  # 1,234: a decimal mark, or thousands?
# Beyond doubt: parted by spaces, or more than once, or followed by the other mark.
_THOUSANDS = re.compile(r"[-+]?[1-9]\d{0,2}(?:(?:[ '’]\d{3})+|([.,])\d{3}(?:(?:\1\d{3})+|(?=[.,]\d)))(?!\d|\1)")
_NUMBER = re.compile(r"([-+]?[0-9.,]+(?:e[-+]?[0-9]+)?)(?: ?[x*] ?10\^\(?([-+]?[0-9]{1,3})\)?)?(?: ?(.*))?")


class Unit(NamedTuple):
    scale: Fraction  # to hours
    power: int = 0  # of the hour


PLAIN, PERCENT = Unit(Fraction(1)), Unit(Fraction(1, 100))
_NAMED = {
    **dict.fromkeys(("-", "1", "per demand", "/demand", "1/demand", "probability", "none"), PLAIN),
    **dict.fromkeys(("%", "percent", "per cent", "pct"), PERCENT),
    **dict.fromkeys(("fit", "fits"), Unit(Fraction(1, 10**9), -1)),
    "fpmh": Unit(Fraction(1, 10**6), -1),
    **dict.fromkeys(("fpy", "p.a.", "pa"), Unit(Fraction(1, 8760), -1)),
}


def plain(text: str) -> str:
    """In lower case, with one way of writing powers, signs and spaces."""
    raised = re.sub("[⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺]+", lambda match: "^" + match[0].translate(_SUPERSCRIPTS), text.lower())
    raised = unicodedata.normalize("NFKC", raised)
    return " ".join(raised.translate(str.maketrans("−–×·⋅", "--xxx")).replace("**", "^").split())


def unit_of(text: str) -> Unit | None:
    """None if it is no unit that is known. Nothing is guessed, as a near miss would be off by a factor."""
    key = plain(text).replace(" /", "/").removeprefix("in ")
    if named := _NAMED.get(key.removeprefix("failures ")):
        return named
    if (match := _UNIT.fullmatch(key)) is None:
        return None
    if match["time"]:
        return Unit(_HOURS[match["time"]], 1)
    scale = _amount(match["scale"] or match["times"])
    if scale > 1:  # "x 10^6" may be what the values were multiplied by, or what they must be
        return None
    return Unit(scale / _amount(match["count"]) / _HOURS[match["per"] or match["inverse"]], -1)


def _amount(text: str | None) -> Fraction:
    if text is None or text in _WORDS:
        return Fraction(_WORDS.get(text or "", 1))
    if power := re.fullmatch(r"(?:10\^\(?|1?e)([-+]?\d+)\)?", text):
        return Fraction(10) ** int(power[1])
    return Fraction(int(re.sub(r"\D", "", text)))


def _number_in(text: str) -> re.Match[str] | None:
    text = plain(text)
    if grouped := _THOUSANDS.match(text):
        text = re.sub(r"[ '’.,]", "", grouped[0]) + text[grouped.end() :]
    return _NUMBER.fullmatch(text)


def mentions_a_unit(text: str) -> bool:
    return bool(_PART_OF_A_UNIT.search(plain(text)))


def may_be_a_unit(text: str) -> bool:
    """True also of much that `unit_of` does not know, so that it is refused and not passed over."""
    return unit_of(text) is not None or mentions_a_unit(text)


def is_a_quantity(text: str) -> bool:
    """Whether it is a number, with or without a unit. `1/yr` is only a unit."""
    match = _number_in(text)
    if match is None or not any(map(str.isdigit, match[1])):
        return False
    return not match[3] or (unit_of(match[3]) is not None and unit_of(text) is None)


def decimal_marks(texts: list[str]) -> set[str]:
    """Those that the values show beyond doubt."""
    numbers = (match[1] for text in texts if (match := _number_in(text)))
    return {mark for text in numbers if not _GROUPED.fullmatch(text) for mark in ".," if text.count(mark) == 1}


def number_and_unit(text: str, marks: set[str]) -> tuple[Fraction, str]:
    """`marks` are the decimal marks that the table's other values show."""
    match = _number_in(text)
    words = (match[3] or "").removeprefix("%").strip() if match else ""
    if match is None or (words and (unit_of(words) is None or re.match(r"(?!1/)[-e\d]", words))):
        raise ValueError(f"'{text}' is not a number")
    digits, power, unit = match.groups()
    if (grouped := _GROUPED.fullmatch(digits)) and marks != {grouped[1]}:
        raise ValueError(f"'{text}' could have a decimal mark or a thousands separator; write it so that it cannot")
    try:
        value = parse_decimal(digits.replace(",", ".")) * Fraction(10) ** int(power or 0)
    except ValueError:
        raise ValueError(f"'{text}' is not a number") from None
    if words and words != unit:  # as in 5% per year
        return value * PERCENT.scale, words
    return value, unit or ""
