"""A comment by which ccdproof knows a file as its own, and as unedited since."""

from __future__ import annotations

import hashlib
import re

from ccdproof.writers.files import encoded

_WORDS = "Written by ccdproof, which replaces it only while it is unedited: "
_SEAL = re.compile(rf"^\S+ {_WORDS}([0-9a-f]+).*\n?", re.MULTILINE)


def digest(text: str) -> str:
    return hashlib.sha256(encoded(text)).hexdigest()[:16]


def seal(text: str, comment: str) -> str:
    """The line to put before or after `text`. `comment` has `{}` for its words."""
    return comment.format(_WORDS + digest(text)) + "\n"


def is_intact(text: str) -> bool | None:
    """None if there is no seal."""
    found = _SEAL.search(text)
    return digest(text[: found.start()] + text[found.end() :]) == found[1] if found else None
