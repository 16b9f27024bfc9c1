"""What the heading of one column says: the kind of its values, and their unit."""

from __future__ import annotations

import re
from enum import Enum, auto
from functools import lru_cache
from typing import NamedTuple

from ccdproof.readers.tables.quantities import may_be_a_unit, mentions_a_unit, plain, unit_of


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
_BRACKETS = re.compile(r"[(\[]((?:[^()\[\]]|\([^()]*\))*)[)\]]")
_FOOTNOTE = re.compile(r"(?:[*†‡]+|(?<![0⁻⁰¹²³⁴⁵⁶⁷⁸⁹])[¹²³⁴⁵⁶⁷⁸⁹])\s*$")
_FACTOR = re.compile(
    r"10\^\S+|\b10-(?:\d|1[0-2])\b|(?:(?<![a-z])x|[*/]) ?10[0,. ]*\b(?![-^])"
    r"|(?<![a-wyz])1?e[-+]?\d+|\b(?:thousand|million|billion)s?\b|(?<!\d)%"
)
_WORD_BREAK = re.compile(r"(?<=[a-z])(?=[A-Z])|(?<=[A-Z]{2})(?=[A-Z][a-z]{2})")
_PERIODS = {"annual": "per year", "yearly": "per year", "monthly": "per month", "hourly": "per hour"}
_ALSO_OTHER_WORDS = ("a", "d", "y", "min", "pa", "1", "-", "none", "probability")  # as in "λ D" and "rate min"


class Meaning(NamedTuple):
    title: str  # in lower case, without the unit
    unit: str = ""
    kind: Kind | None = None
    rank: int = 0
    aside: str = ""  # in brackets, and nothing like a unit


@lru_cache(maxsize=1024)
def meaning_of(heading: str) -> Meaning:
    """Plain headings rank before those with footnotes, and those of programs, as `FailureRate` and `MTBF_hours`."""
    as_written = _classified(*_title_and_unit(heading))
    if as_written.kind and len(_BRACKETS.findall(plain(heading))) < 2:
        return as_written
    asides = [aside.strip() for aside in _BRACKETS.findall(plain(heading))]
    words = _WORD_BREAK.sub(" ", _FOOTNOTE.sub("", _BRACKETS.sub(" ", heading)))
    if first := next(filter(may_be_a_unit, asides), ""):
        # The parts of a unit are read together, or not at all. After it, a lone digit or letter marks a footnote.
        later = [aside for aside in asides[asides.index(first) + 1 :] if len(aside) > 1 and may_be_a_unit(aside)]
        title, unit = _title_and_unit(words)[0], " ".join((*_FACTOR.findall(plain(words)), first, *later))
    else:
        title, unit = _with_a_unit_in_words(words)
    found = _classified(title, unit)
    aside = asides[-1] if asides and not found.unit else ""
    if found.kind and aside:  # which may make it another quantity, or be a unit that is not known
        return Meaning(title, aside=aside)
    return found._replace(rank=found.rank + len(_RANKS), aside=aside)


def _with_a_unit_in_words(heading: str) -> tuple[str, str]:
    title, unit = _title_and_unit(heading)
    first, _, rest = title.partition(" ")
    others, _, last = plain(heading.replace("_", " ")).rpartition(" ")
    if may_be_a_unit(unit) and unit:
        return title, unit
    if first in _PERIODS and speaks_of_rates(rest):
        return rest, _PERIODS[first]
    is_an_amount = others[-1:].isdigit()  # as in "PFD over 10 years"
    if others and last not in _ALSO_OTHER_WORDS and unit_of(last) and not is_an_amount:
        return others, last
    return plain(heading.replace("_", " ")).rstrip(".:"), plain(heading) * mentions_a_unit(heading)


def speaks_of_rates(heading: str) -> bool:
    return bool(re.search(r"λ|lambda|\brates?\b|frequenc", plain(heading.replace("_", " "))))


def is_a_bare_unit(text: str) -> bool:
    return plain(text) not in _ALSO_OTHER_WORDS and unit_of(text.strip("()[]")) is not None


def is_a_heading(text: str) -> bool:
    """Whether it could stand over a column of values, and say something of them."""
    meaning = meaning_of(text)
    units = [text.strip("()[]"), *([meaning.unit] if len(meaning.title) > 1 else [])]  # but "n/a" is not per annum
    return bool(meaning.kind) or any(unit and unit.power for unit in map(unit_of, units))


def units_of_what(heading: str) -> str | None:
    """What a column of units says that they are for, which may be nothing. None for any other column."""
    rest, count = re.subn(r"\b(?:units?|uom)\b(?: of measure\w*)?", "", plain(heading.replace("_", " ")))
    return rest.strip(" .:()") if count and not meaning_of(heading).kind else None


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
