"""How names are spelled in `.ccd` text; the reader and the writers must agree on it."""

from __future__ import annotations

import re

KEYWORDS = frozenset(
    {"theorem", "given", "assume", "show", "expect", "let", "param", "component", "diagram", "measure", "import"}
    | {"if", "then", "else", "and", "or", "not", "for", "in", "yes", "no", "skip"}
)
ORIGINAL_NAME = "ccdproof-name"  # the MEF attribute that keeps a name which XML cannot spell
NOT_A_TOP = "ccdproof-inner"  # the MEF attribute of a gate that is no top event, though no gate uses it
MISSION_TIME = "mission_time"
# Superscripts and fractions count as letters in a regular expression, but `q²` is not a name.
_NOT_LETTERS = "⁰¹²³⁴⁵⁶⁷⁸⁹¼½¾"
WORD = rf"[^\W\d{_NOT_LETTERS}][^\W{_NOT_LETTERS}]*+"


def quoted(name: str) -> str:
    """The name as it must be typed: in backticks unless it is plain."""
    plain = name not in KEYWORDS and re.fullmatch(rf"{WORD}(?:\.{WORD})*", name)
    return name if plain else f"`{name}`"


def symbol_text(name: str) -> str:
    """A variable in a formula: a name, or `P(name)` for a component's probability."""
    return f"P({quoted(name[2:-1])})" if name.startswith("P(") else quoted(name)
