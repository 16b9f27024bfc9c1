"""Type errors, and the words for them."""

from __future__ import annotations

from ccdproof.core import build
from ccdproof.core.terms import CLAIM, EVENT, NUMBER, Op, Term, Type


class Mismatch(TypeError):
    """A type error, in the argument at `position` if one is to blame."""

    def __init__(self, message: str, position: int | None = None) -> None:
        super().__init__(message)
        self.position = position


class WrongCount(Mismatch):
    """Too many or too few arguments."""


def describe(type_: Type) -> str:
    if type_.depth:
        return f"a list {type_}" if type_.kind else "an empty list"
    return f"{'an' if type_.kind in ('event', 'integer') else 'a'} {type_.kind}"


def require(term: Term, wanted: Type, role: str, position: int | None = None) -> Term:
    if term.type == wanted:
        return term
    if wanted == CLAIM and term.op in (Op.AND, Op.OR) and all(arg.type.kind == "" for arg in term.args):
        return build.apply(term.op, CLAIM, ())  # all([]) and any([]) serve as claims too
    hint = ""
    if term.type == EVENT and wanted == NUMBER:
        hint = "; write P(...) for its probability"
    elif term.type == EVENT and wanted == CLAIM:
        hint = "; write '... <=> always' to say that it always occurs"
    elif term.type.depth and term.type.kind == "event" and wanted == EVENT:
        hint = "; combine it with all(...) or any(...)"
    raise Mismatch(f"{role} must be {describe(wanted)}, but this is {describe(term.type)}{hint}", position)
