"""How names are spelled in `.ccd` text; the reader and the writers must agree on it."""

from __future__ import annotations

import re
from collections.abc import Sequence

from ccdproof.core.terms import Role, Term

KEYWORDS = frozenset(
    {"theorem", "given", "assume", "show", "expect", "let", "param", "component", "diagram", "measure", "import"}
    | {"if", "then", "else", "and", "or", "not", "for", "in", "yes", "no", "skip"}
)
ORIGINAL_NAME = "ccdproof-name"  # the MEF attribute that keeps a name which XML cannot spell
NOT_A_TOP = "ccdproof-inner"  # the MEF attribute of a gate that is no top event, though no gate uses it
UNNAMED = "ccdproof-unnamed"  # the MEF attribute of a common-cause group whose causes are named after its members alone
FREQUENCY = "ccdproof-frequency"  # the MEF attribute of an initiating event that names the parameter for its frequency
LISTS_FREQUENCIES = (
    "ccdproof-scaled"  # the MEF attribute of an initiating event whose sequences are listed as frequencies
)
LABEL_OF = "ccdproof-label-"  # starts the MEF attribute of a common-cause group that holds a member's label
UNIT = "ccdproof-unit"  # the MEF attribute of a parameter that gives its power of the hour
STUDY_CALLS = ("frequency", "average", "peak")  # the built-ins that speak of the model itself
WORKING_STATES = ("success", "yes", "works", "working", "w", "s", "ok", "up")  # of an event tree's functional events
FAILED_STATES = ("failure", "no", "fails", "failed", "fail", "f", "down")
COMMON_CAUSE_MODELS = {"beta": "beta-factor", "mgl": "MGL", "alpha": "alpha-factor", "phi": "phi-factor"}
GALILEO_GATES = {
    "priority_and": "pand",
    "priority_or": "por",
    "spare": "wsp",
    "dependency": "fdep",
    "sequence": "seq",
    "exclusive": "mutex",
}
MISSION_TIME = "mission_time"
DEFAULT_MISSION_HOURS = 8760  # of an Open-PSA model
# Superscripts and fractions count as letters in a regular expression, but `q²` is not a name.
_NOT_LETTERS = "⁰¹²³⁴⁵⁶⁷⁸⁹¼½¾"
WORD = rf"[^\W\d{_NOT_LETTERS}][^\W{_NOT_LETTERS}]*+"


def quoted(name: str) -> str:
    """The name as it must be typed: in backticks unless it is plain."""
    plain = name not in KEYWORDS and re.fullmatch(rf"{WORD}(?:\.{WORD})*", name)
    return name if plain else f"`{name}`"


def in_quotes(text: str) -> str:
    """One line of text as it must be typed."""
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"') + '"'


def is_reserved(name: str) -> bool:
    """Whether it has a form that only ccdproof's own names may have."""
    return name.startswith("P(") or "[" in name or "#" in name


def cause_name(group: str, members: Sequence[str]) -> str:
    """Of the cause that fails just these members of a common-cause group."""
    return f"{group}.{'+'.join(members)}" if group else "+".join(members) + ".alone" * (len(members) == 1)


def symbol_text(variable: Term) -> str:
    """As it stands in a formula."""
    return f"P({quoted(variable.owner)})" if variable.role is Role.CHANCE else quoted(variable.value)


def setting_name(variable: Term) -> str:
    """The name under which `--set` gives this open number a value."""
    return variable.owner or str(variable.value)


def state_label(state: Term) -> str:
    """Its name within its component."""
    return str(state.value).removeprefix(f"{state.owner}.")
