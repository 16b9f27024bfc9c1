"""Text to tokens."""

from __future__ import annotations

import re
import unicodedata
from typing import NamedTuple

from ccdproof.core.names import KEYWORDS, WORD
from ccdproof.core.places import InputError, Place, Source

_SPELLINGS = {
    "∧": "and",
    "∩": "and",
    "∨": "or",
    "∪": "or",
    "¬": "not",
    "∈": "in",
    "×": "*",
    "·": "*",
    "⋅": "*",
    "∗": "*",
    "÷": "/",
    "−": "-",
    "–": "-",
    "∣": "|",
    "≤": "<=",
    "⩽": "<=",
    "≥": ">=",
    "⩾": ">=",
    "≠": "!=",
    "→": "->",
    "−>": "->",
    "–>": "->",
    "⇒": "=>",
    "⟹": "=>",
    "⊆": "=>",
    "⇔": "<=>",
    "⟺": "<=>",
}
_ADVICE = {
    "&": "'&' is not an operator; write 'and'",
    "^": "'^' is not an operator; write '**' for a power, or 'exactly(1, a, b)' for exclusive or",
    "!": "'!' is not an operator; write 'not'",
    "%": "'%' is not an operator; it only follows a number, as in 90%",
    ";": "';' is not needed: statements end by themselves",
    "'": "text goes in double quotes",
    "`": "this quoted name has no closing '`' on its line",
    **dict.fromkeys('"“”„', "this text has no closing quote on its line"),
    **dict.fromkeys("⁰¹²³⁴⁵⁶⁷⁸⁹", "a superscript is not a power; write '**'"),
}
_PART = rf"(?:{WORD}|`[^`\n]+`)"
_TOKEN = re.compile(
    rf"""(?:[\s\u200b\ufeff]+|\#[^\n]*)*+(?:
      (?P<name>{_PART}(?:\.{_PART})*+)
    | (?P<number>(?:[0-9]+\.?[0-9]*|\.[0-9]+)(?:[eE][-+−–]?[0-9]+)?)(?P<percent>[ \u00a0\u202f]?%(?!\s*[0-9(]))?
    | (?P<symbol><=>|=>|[-−–]>|\*\*|[=!<>]=|[-+*/<>=|,:?~(){{}}\[\]{"".join(s for s in _SPELLINGS if len(s) == 1)}])
    | (?P<text>"(?:[^"\\\n]|\\.)*+"|[“„][^"“”\n]*["”“]|‘[^’\n]*’|"[^"”\n]*”)
    | (?P<end>\Z)
    | (?P<other>.))""",
    re.VERBOSE,
)


class Token(NamedTuple):
    """`kind` is "name", "number", "text", "end", or the keyword or symbol itself."""

    kind: str
    text: str
    start: int
    end: int


def tokenize(source: Source) -> list[Token]:
    tokens: list[Token] = []
    for match in _TOKEN.finditer(source.text):
        kind = "number" if match["percent"] else match.lastgroup or "other"
        text = match[kind]
        start, end = match.span(kind)
        if kind == "symbol":
            kind = text = _SPELLINGS.get(text, text)
        elif kind == "name":
            if text in KEYWORDS:
                kind = text
            elif "`" in text:
                text = text.replace("`", "")
            if tokens and tokens[-1].kind == "number" and tokens[-1].end == start and kind == "name":
                raise InputError(f"a number runs into the name '{text}'; is a '*' missing?", Place(source, start))
        elif kind == "number":
            text = text.replace("−", "-").replace("–", "-")
            if match["percent"]:
                text, end = _in_hundredths(text), match.end()
        elif kind == "text":
            text = re.sub(r'\\(["\\])', r"\1", text[1:-1])
        elif kind == "other":
            raise InputError(_ADVICE.get(text) or _stray(text), Place(source, start))
        tokens.append(Token(kind, text, start, end))
        if kind == "end":
            break
    return tokens


def _in_hundredths(numeral: str) -> str:
    digits, mark, exponent = numeral.lower().partition("e")
    whole, _, fraction = digits.partition(".")
    whole = whole.rjust(3, "0")
    return f"{whole[:-2]}.{whole[-2:]}{fraction}{mark}{exponent}"


def _stray(character: str) -> str:
    name = unicodedata.name(character, "").lower()
    shown = f"'{character}'" if character.isprintable() else f"U+{ord(character):04X}"
    return f"unexpected character {shown}" + (f" ({name})" if name and not character.isascii() else "")
