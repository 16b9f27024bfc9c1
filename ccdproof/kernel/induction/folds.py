"""Terms over lists of unknown length, with every use of a list written as a fold.

`FOLD(list, body)` joins the body's values for all the list's elements by one operator. The body
names the element of `F` as the variable `F[*]`, so equal folds are the same term. That naming would
confuse the two elements of a fold over `F` inside a fold over `F`, so that is refused.
"""

from __future__ import annotations

import itertools
from collections.abc import Callable, Iterable, Mapping, Sequence
from enum import Enum, auto
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.terms import ALWAYS, CLAIM, EVENT, NEVER, NUMBER, ONE, TRUE, Op, Term, Type, make, variable
from ccdproof.core.walk import postorder

_LARGEST_COUNT = 6


class Outside(Exception):
    """The theorem is outside what the induction handles; the message says what stood in the way."""


class Unfold(Enum):
    """What stands for a list in a case of an induction."""

    HEAD = auto()
    TAIL = auto()
    BOTH = auto()


class Each(NamedTuple):
    """Some pieces of a list, once for each element of `source`."""

    source: Term
    pieces: Pieces


Pieces = tuple["Term | Pieces | Each", ...]  # a list: single elements, inner lists and runs
Value = Term | Pieces


def element_of(source: Term) -> Term:
    return variable(f"{source.value}[*]", source.type.element)


def tail_of(source: Term) -> Term:
    return variable(f"{source.value}[1:]", source.type)


def origin(name: Term) -> str:
    """The name of the given that an element, head or tail comes from."""
    return str(name.value).partition("[")[0]


def is_element(name: Term) -> bool:
    return "[*]" in name.value


def outermost_folds(terms: Iterable[Term]) -> list[Term]:
    return [term for term in postorder(terms, children=above_folds) if term.op is Op.FOLD]


def above_folds(term: Term) -> Sequence[Term]:
    """The children of a walk that does not enter folds."""
    return () if term.op is Op.FOLD else term.args


def folded(op: Op, source: Term, *bodies: Term) -> Term:
    """With several bodies and `ATLEAST`: that as many events as there are bodies occur in all, where body j
    says that j + 1 occur for one element."""
    if any(term.op is Op.FOLD and term.args[0] is source for term in postorder(bodies)):
        raise Outside(f"{origin(source)} is used inside a comprehension over {origin(source)}")
    return make(Op.FOLD, bodies[0].type, (source, *bodies), op)


class Folder:
    """Converts terms for one value of the choices and one way of unfolding some lists."""

    def __init__(
        self, choices: Mapping[Term, Term], unfolded: Mapping[Term, Unfold], families: Sequence[frozenset[str]] = ()
    ) -> None:
        self._families = families
        self._choices = choices
        self._unfolded = unfolded
        self._grounder = Grounder()
        self._memo: dict[tuple[object, ...], Value] = {}

    def term(self, term: Term) -> Term:
        try:
            return self._scalar(term, {})
        except (RecursionError, LimitError):
            raise Outside("the statement is too large") from None

    def family(self, claim: Term) -> frozenset[str] | None:
        """The givens that a claim says are mutually independent, if that is all it says."""
        if claim.op is not Op.INDEPENDENT:
            return None
        try:
            return _members(tuple(self._value(arg, {}) for arg in claim.args))
        except (Outside, RecursionError, LimitError):
            return None

    def _scalar(self, term: Term, bound: dict[Term, Value]) -> Term:
        value = self._value(term, bound)
        assert isinstance(value, Term)
        return value

    def _named(self, name: Term) -> Value:
        if not name.type.depth:
            return name
        way = self._unfolded.get(name)
        if way is None:
            return (Each(name, (self._named(element_of(name)),)),)
        head = self._named(variable(f"{name.value}[0]", name.type.element))
        tail = self._named(tail_of(name))
        assert isinstance(tail, tuple)
        return (head,) if way is Unfold.HEAD else tail if way is Unfold.TAIL else (head, *tail)

    def _value(self, term: Term, bound: dict[Term, Value]) -> Value:
        if term.ground:
            return term
        key = (term, *(bound.get(name) for name in term.free))
        if key not in self._memo:
            self._memo[key] = self._convert(term, bound)
        return self._memo[key]

    def _convert(self, term: Term, bound: dict[Term, Value]) -> Value:
        op = term.op
        if op is Op.BOUND:
            return bound[term]
        if op is Op.VAR:
            return self._choices.get(term) or self._named(term)
        if not term.type.depth and all(name in self._choices for name in term.free):
            try:
                return self._grounder.ground(term, self._choices)
            except OpenCondition:
                raise Outside("which event is meant depends on a number") from None
        if op is Op.IF:
            condition = self._scalar(term.args[0], bound)
            if condition.op is Op.CONST:
                return self._value(term.args[1 if condition.value else 2], bound)
            if term.type not in (NUMBER, CLAIM):
                raise Outside("an 'if' chooses between events or lists by a claim about numbers or lists")
        if op is Op.MAP:
            name, source, body = term.args
            pieces = self._value(source, bound)
            assert isinstance(pieces, tuple)
            return _mapped(pieces, lambda item: self._value(body, {**bound, name: item}), joined=term.value)
        if op is Op.POW and term.args[1].op is Op.LEN:
            base, pieces = self._scalar(term.args[0], bound), self._value(term.args[1].args[0], bound)
            assert isinstance(pieces, tuple)
            return _join(Op.MUL, NUMBER, _mapped(pieces, lambda _: base, joined=False))
        args = tuple(self._value(arg, bound) for arg in term.args)
        # Inside a comprehension, an outer element could be taken for that of an inner run over the same list.
        if op is Op.INDEPENDENT and not any(name.op is Op.BOUND for name in term.free):
            names = _members(args)
            if names and any(names <= family for family in self._families):
                return TRUE
        return args if op is Op.LIST else _operate(term, args)


def _members(pieces: Pieces) -> frozenset[str] | None:
    """The givens whose events the pieces are, if each event is there once, plain or complemented."""
    events: list[Term] = []
    pending: list[tuple[Term | Pieces | Each, tuple[Term, ...]]] = [(pieces, ())]
    while pending:
        piece, sources = pending.pop()
        if isinstance(piece, Each):
            pending.append((piece.pieces, (*sources, piece.source)))
        elif isinstance(piece, tuple):
            pending += [(item, sources) for item in piece]
        else:
            event = piece.args[0] if piece.op is Op.NOT else piece
            if event.op is not Op.VAR or not _runs_once_through(sources, event):
                return None
            events.append(event)
    return frozenset(map(origin, events)) if len(set(events)) == len(events) else None


def _runs_once_through(sources: tuple[Term, ...], event: Term) -> bool:
    """Whether the runs around an event are just those of its own lists, as `A`, `A[*]` are for `A[*][*]`.

    Under any other run, the event would be repeated.
    """
    if len(sources) != event.value.count("[*]"):
        return False
    return all(element_of(outer) is inner for outer, inner in itertools.pairwise((*sources, event)))


def _mapped(pieces: Pieces, function: Callable[[Value], Value], *, joined: bool) -> Pieces:
    result: list[Term | Pieces | Each] = []
    for piece in pieces:
        if isinstance(piece, Each):
            result.append(Each(piece.source, _mapped(piece.pieces, function, joined=joined)))
        else:
            image = function(piece)
            result += image if joined and isinstance(image, tuple) else (image,)
    return tuple(result)


def _operate(term: Term, args: Pieces) -> Term:
    op = term.op
    if op in (Op.AND, Op.OR, Op.ADD, Op.MUL, Op.MIN, Op.MAX):
        return _join(op, term.type, args)
    if op is Op.LEN:
        assert isinstance(args[0], tuple)
        return _join(Op.ADD, NUMBER, _mapped(args[0], lambda _: ONE, joined=False))
    if op is Op.INDEPENDENT and not all(isinstance(arg, Term) for arg in args):
        raise Outside("it speaks of the independence of a list of compound or repeated events")
    if op in (Op.ATLEAST, Op.EXACTLY):
        k = args[0]
        if not isinstance(k, Term) or k.op is not Op.CONST or k.value not in range(_LARGEST_COUNT):
            raise Outside("a voting gate over a list has a large or varying count")
        counts = _counts(args[1:], int(k.value) + (op is Op.EXACTLY))
        return counts[-1] if op is Op.ATLEAST else build.all_of((counts[-2], build.negate(counts[-1])), EVENT)
    return build.simplify(term, [arg for arg in args if isinstance(arg, Term)])


def _is_empty(piece: Term | Pieces | Each) -> bool:
    return not isinstance(piece, Term) and all(map(_is_empty, piece.pieces if isinstance(piece, Each) else piece))


def _join(op: Op, type_: Type, pieces: Pieces) -> Term:
    def part(piece: Term | Pieces | Each) -> Term:
        if isinstance(piece, Each):
            return folded(op, piece.source, _join(op, type_, piece.pieces))
        return piece if isinstance(piece, Term) else _join(op, type_, piece)

    parts = [part(piece) for piece in pieces if not _is_empty(piece)]
    return parts[0] if len(parts) == 1 else build.apply(op, type_, parts)


def _counts(pieces: Pieces, top: int) -> list[Term]:
    """Entry k says that at least k of the events occur, for k up to `top`."""
    total = [ALWAYS] + [NEVER] * top
    for piece in pieces:
        own: Sequence[Term]
        if isinstance(piece, Each):
            each = _counts(piece.pieces, top)
            own = [
                ALWAYS,
                *(folded(Op.ATLEAST if k > 1 else Op.OR, piece.source, *each[1 : k + 1]) for k in range(1, top + 1)),
            ]
        else:
            own = [ALWAYS, piece, *[NEVER] * top] if isinstance(piece, Term) else _counts(piece, top)
        total = [
            build.any_of((build.all_of((total[k - j], own[j]), EVENT) for j in range(k + 1)), EVENT)
            for k in range(top + 1)
        ]
    return total
