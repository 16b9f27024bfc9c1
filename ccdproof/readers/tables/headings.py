"""What the heading of one column says: the kind of its values, and their unit."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ccdproof.readers.tables.quantities import may_be_a_unit, plain, unit_of


class Kind(Enum):
    VALUE = auto()
    RATE = auto()
    PROBABILITY = auto()
    MEAN_LIFE = auto()


# The first of these that a header has is its column of names.
NAME_TITLES = (
    *("name", "parameter", "param", "component", "id", "tag", "tag no", "tag number", "item", "event", "basic event"),
    *("tag name", "tag id", "component name", "component id", "parameter name", "event name", "equipment id"),
    *("equipment", "equipment tag", "device", "element", "part", "variable"),
)
LABEL_TITLES = ("label", "description")
# A row's value is in a column of the first rank that has one for it. Stored tables rely on these ranks.
_RANKS = (
    {"value": Kind.VALUE, "probability": Kind.PROBABILITY, "rate|failure rate|lambda|λ": Kind.RATE},
    {"(?:lambda|λ) ?du?|frequency|failure rates": Kind.RATE, "pfd(?: ?avg)?|prob|unavailability": Kind.PROBABILITY},
    {"mtbf|mttf": Kind.MEAN_LIFE},
    {
        "failurerate|failure frequency|hazard rate": Kind.RATE,
        "failure probability|probability of failure": Kind.PROBABILITY,
        "mean time (?:to failure|between failures)": Kind.MEAN_LIFE,
    },
)
_TITLE_AND_UNIT = re.compile(r"(.*?),?\s*(?:[(\[](.*)[)\]]|((?:\bper |\bin |\b1?/|/).*))?")
_PERIODS = {"annual": "per year", "yearly": "per year", "monthly": "per month", "hourly": "per hour"}
_ALSO_OTHER_WORDS = ("a", "d", "y", "min", "pa", "1", "-", "none", "probability")  # as in "λ D" and "rate min"


class Meaning(NamedTuple):
    title: str  # in lower case, without the unit
    unit: str = ""
    kind: Kind | None = None
    rank: int = 0


@lru_cache(maxsize=1024)
def meaning_of(heading: str) -> Meaning:
    """Headings as people write them rank before those of programs, such as `FailureRate` and `MTBF_hours`."""
    as_written = _classified(*_title_and_unit(heading))
    if as_written.kind:
        return as_written
    title, unit = _title_and_unit(re.sub(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})", " ", heading))
    first, _, rest = title.partition(" ")
    others, _, last = title.rpartition(" ")
    if not unit and first in _PERIODS and _classified(rest, "").kind is Kind.RATE:
        title, unit = rest, _PERIODS[first]
    elif not unit and others and last not in _ALSO_OTHER_WORDS and unit_of(last):
        title, unit = others, last
    found = _classified(title, unit)
    return found._replace(rank=found.rank + len(_RANKS))


def is_a_heading(text: str) -> bool:
    """Whether it could stand over a column of values, and say something of them."""
    meaning = meaning_of(text)
    return bool(meaning.kind) or any(unit and unit.power for unit in map(unit_of, (text.strip("()[]"), meaning.unit)))


def is_of_units(heading: str) -> bool:
    return bool(re.search(r"\b(units?|uom)\b", plain(heading.replace("_", " ")))) and not meaning_of(heading).kind


def squeezed(heading: str) -> str:
    """The same for all that differ only in case and spacing."""
    return plain(heading).replace(" ", "")


def _title_and_unit(heading: str) -> tuple[str, str]:
    match = _TITLE_AND_UNIT.fullmatch(plain(heading.replace("_", " ")))
    assert match  # the title can be all of it
    return match[1].rstrip(".:"), match[2] or match[3] or ""


def _classified(title: str, unit: str) -> Meaning:
    for rank, kinds in enumerate(_RANKS):
        for pattern, kind in kinds.items():
            if re.fullmatch(pattern, title):
                return Meaning(title, unit, kind, rank)
    return Meaning(title, unit * may_be_a_unit(unit))
