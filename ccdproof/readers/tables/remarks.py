"""Titles and notes give no value its meaning. But one that names a unit is reason to ask."""

from __future__ import annotations

import re
from collections.abc import Iterator
from typing import NamedTuple

from ccdproof.readers.tables.quantities import RATE_IN_PROSE, Unit, plain, unit_of

_A_FACTOR = re.compile(
    r"10\^|\b1?e[-+]\d|\b(?:thousand|million|billion|annual|yearly)\w*|(?<![\d ]) ?%|per ?cent|"
    r"\bper [\w -]{1,20}(?:year|hour)"
)
_OF_THE_VALUES = re.compile(r"\b(?:rates?|lambda|λ|frequenc|values?|data|figures|units?\b|probabilit|fail)")
_OF_SOMETHING_ELSE = re.compile(
    r"\b(?:test|inspect|review|report|audit|revis|maint|overhaul|demand|target|limit|confidence|once|twice|times)"
)


class Remark(NamedTuple):
    text: str
    where: str
    heads_from: int | None = None  # its row, if it stands among the rows and may head those that follow
    is_on_another_sheet: bool = False


class Mention(NamedTuple):
    """`unit` is None for a factor that cannot be placed. `is_plain` only decides between an error and a warning."""

    remark: Remark
    unit: Unit | None
    is_plain: bool  # it is plainly about the values


def tells_of_something_else(text: str) -> bool:
    """Whether it has a rate in words, as "tested once per year" has, that is not that of the values."""
    return bool(RATE_IN_PROSE.search(plain(text)) and _OF_SOMETHING_ELSE.search(plain(text)))


def mentions_in(remark: Remark) -> Iterator[Mention]:
    for clause in re.split(r";|[.,] | - ", plain(remark.text)):
        without_units = RATE_IN_PROSE.sub("", clause)
        units = [unit_of(match[0]) for match in RATE_IN_PROSE.finditer(clause)]
        units += [None] * bool(_A_FACTOR.search(without_units))
        rest = _A_FACTOR.sub("", without_units)
        is_only_a_unit = not re.search(r"[^\W\d]{4}", rest)
        is_plain = (is_only_a_unit or bool(_OF_THE_VALUES.search(clause))) and not _OF_SOMETHING_ELSE.search(rest)
        yield from (Mention(remark, unit, is_plain and not remark.is_on_another_sheet) for unit in units)
