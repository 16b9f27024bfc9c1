"""The type and meaning of what takes lists apart, puts them side by side, or counts."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ccdproof.core.build import columns
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.guards import always_has_a_value
from ccdproof.core.integers import is_whole, whole
from ccdproof.core.picking import picked
from ccdproof.core.terms import NUMBER, ROW, ZERO, Op, Term, Type, make
from ccdproof.core.walk import contains
from ccdproof.readers.ccd.mismatch import Mismatch, WrongCount, describe, require

Args = Sequence[Term]


def _integer(term: Term, role: str, position: int) -> Term:
    """A constant if it plainly is one, as the length of a written-out list is."""
    if not is_whole(require(term, NUMBER, role, position)):
        hint = "" if term.op is Op.CONST else "; declare a given as 'integer', or round with floor(...)"
        raise Mismatch(f"{role} must be a whole number{hint}", position)
    if term.free or contains((term,), Op.PARAM, Op.LAW, Op.SUMMARY, Op.BESIDE) or not always_has_a_value(term):
        return term
    try:
        return Grounder().ground(term)
    except OpenCondition:
        return term


def _index(term: Term, position: int) -> Term:
    index = _integer(term, "an index", position)
    if index.op is Op.CONST and index.value < 0:
        raise Mismatch("an index cannot be negative; count from the end with len(L) - 1", position)
    return index


def _a_list(term: Term, role: str, position: int) -> Term:
    if not term.type.depth:
        raise Mismatch(f"{role} needs a list, but this is {describe(term.type)}", position)
    return term


def item(items: Term, index: Term) -> Term:
    if not _a_list(items, "an index", 0).type.kind:
        raise Mismatch("an empty list has no element", 0)
    return picked(Op.ITEM, items.type.element, (items, _index(index, 1)))


def part(items: Term, start: Term | None, stop: Term | None) -> Term:
    """A slice; a missing end is that of the list."""
    length = make(Op.LEN, NUMBER, (_a_list(items, "a slice", 0),))
    return picked(Op.SLICE, items.type, (items, _index(start or ZERO, 1), _index(stop or length, 2)))


def zipped(args: Args) -> Term:
    if len(args) < 2:
        raise WrongCount("zip takes two lists or more")
    written = [position for position, arg in enumerate(args) if _a_list(arg, "zip", position).op is Op.LIST]
    for position in written:
        first, own = len(args[written[0]].args), len(args[position].args)
        if own != first:
            raise Mismatch(f"the lists must be equally long, but have {first} and {own} elements", position)
    return picked(Op.ZIP, ROW.list, args)


def elements(source: Term, element: Term) -> list[Term]:
    """What a comprehension's names stand for, as `element` runs through a list or through the rows of a `zip`."""
    if element.op is not Op.BOUND:
        return list(element.args) if element.type == ROW else [element]
    if source.op is not Op.ZIP:
        return [_marked(element, source)]
    return list(map(_marked, columns(element, source), source.args))


def _marked(element: Term, items: Term) -> Term:
    return whole(element) if element.type == NUMBER and is_whole(items) else element


def _of_integers(op: Op, type_: Type, count: int) -> Callable[[str, Args], Term]:
    def rule(name: str, args: Args) -> Term:
        if op is Op.RANGE and len(args) == 1:
            return picked(op, type_, (ZERO, _integer(args[0], f"{name}'s argument", 0)))
        if len(args) != count:
            raise WrongCount(f"{name} takes {count} argument{'s' * (count != 1)}, not {len(args)}")
        return picked(op, type_, [_integer(arg, f"{name}'s argument", i) for i, arg in enumerate(args)])

    return rule


def _lone_zip(_name: str, _args: Args) -> Term:
    raise Mismatch("zip stands only in a comprehension, with a name for each list, as in 'for a, b in zip(A, B)'")


FUNCTIONS: dict[str, Callable[[str, Args], Term]] = {
    "range": _of_integers(Op.RANGE, NUMBER.list, 2),
    "binomial": _of_integers(Op.BINOMIAL, NUMBER, 2),
    "factorial": _of_integers(Op.FACTORIAL, NUMBER, 1),
    "zip": _lone_zip,
}
