"""Grounding: fix the lists, choices, integers and parameters of a term, and write out what follows."""

from __future__ import annotations

from collections.abc import Generator, Iterator, Mapping, Sequence

from ccdproof.core import build, integers
from ccdproof.core.errors import InternalError, LimitError, UndefinedError
from ccdproof.core.guards import guard
from ccdproof.core.terms import CHOICE, CLAIM, EVENT, FALSE, NEVER, NUMBER, ROW, SKIP, ZERO, Op, Term, number
from ccdproof.core.walk import recurse

Bindings = Mapping[Term, Term]
_Key = tuple[Term, ...]  # a term, then the values of its free variables
ON_LISTS_AND_INTEGERS = frozenset((Op.ZIP, Op.COLUMN, Op.ITEM, Op.SLICE, Op.RANGE, Op.BINOMIAL, Op.FACTORIAL))
_ONLY_AS_WRITTEN = frozenset((Op.LAW, Op.SUMMARY, Op.BESIDE))
_ARBITRARY = {EVENT: NEVER, NUMBER: ZERO, CLAIM: FALSE, CHOICE: SKIP}
_WHY_NO_VALUE = {
    Op.ITEM: "an index lies outside its list",
    Op.SLICE: "a slice has a negative end",
    Op.BINOMIAL: "binomial(n, k) has a negative n",
    Op.FACTORIAL: "factorial has a negative argument",
    Op.MIN: "min is taken of an empty list",
    Op.MAX: "max is taken of an empty list",
}


class OpenCondition(Exception):
    """Which event or list a term stands for depends on a claim that is not settled."""

    def __init__(self, condition: Term) -> None:
        self.condition = condition


class Grounder:
    """Grounds terms, sharing the work between calls. `decided` settles open conditions.

    An index outside its list, and the like, raises `UndefinedError`. If the terms are `guarded` it gets an
    arbitrary value instead, since their guards rule the case out.
    """

    def __init__(self, decided: Mapping[Term, bool] | None = None, *, guarded: bool = False) -> None:
        self._is_guarded = guarded
        self._decided = dict(decided or {})
        self._memo: dict[_Key, Term] = {}

    def ground(self, term: Term, bindings: Bindings | None = None) -> Term:
        return term if term.ground else recurse(self._step, _key(term, bindings or {}), self._memo)

    def cases(self, terms: Sequence[Term], bindings: Bindings) -> Iterator[tuple[list[Term], list[Term]]]:
        """The ground terms under each way that their open conditions can go, with the claims that say so."""
        pending = [self._decided]
        while pending:
            decided = pending.pop()
            grounder = self if decided is self._decided else Grounder(decided, guarded=self._is_guarded)
            try:
                ground = [grounder.ground(term, bindings) for term in terms]
            except OpenCondition as open_:
                pending += ({**decided, open_.condition: way} for way in (False, True))
                continue
            # Where a condition has no value, both ways must cover the case.
            ways = [
                build.implies(guard(condition), condition if way else build.negate(condition))
                for condition, way in decided.items()
            ]
            yield ground, ways

    def _decide(self, condition: Term) -> bool:
        if condition.op is Op.CONST:
            return bool(condition.value)
        if condition not in self._decided:
            raise OpenCondition(condition)
        return self._decided[condition]

    def _step(self, key: _Key) -> Generator[_Key, Term, Term]:
        term = key[0]
        op = term.op
        if term.ground:
            return term
        if op is Op.VAR or op is Op.BOUND:
            return key[1]
        if op in _ONLY_AS_WRITTEN:
            raise InternalError("a term reached an engine without having been given its meaning")
        bindings = dict(zip(term.free, key[1:], strict=True))
        if op is Op.IF:
            condition = yield _key(term.args[0], bindings)
            if condition.op is Op.CONST or term.type not in (NUMBER, CLAIM):
                return (yield _key(term.args[1 if self._decide(condition) else 2], bindings))
        if op is Op.MAP:
            element, source, body = term.args
            items: list[Term] = []
            for member in (yield _key(source, bindings)).args:
                item = yield _key(body, {**bindings, element: member})
                items += item.args if term.value else (item,)
            return build.list_of(items, term.type)
        args = []
        for arg in term.args:
            known = arg if arg.ground else self._memo.get(wanted := _key(arg, bindings))
            args.append(known or (yield wanted))
        if op is Op.PARAM or op is Op.WHOLE:
            return args[0]
        if op is Op.LIST:
            return build.list_of(args, term.type)
        if op is Op.LEN:
            return number(len(args[0].args))
        if op in ON_LISTS_AND_INTEGERS:
            return self._computed(term, args)
        args = build.flatten(args)
        if not args and op in (Op.MIN, Op.MAX):
            return self._computed(term, args)
        if op is Op.ATLEAST or op is Op.EXACTLY:
            return self._vote(op, args[0], args[1:])
        return build.simplify(term, args) if args else build.apply(op, term.type, ())

    def _computed(self, term: Term, args: list[Term]) -> Term:
        try:
            return computed(term, args)
        except UndefinedError:
            if not self._is_guarded:
                raise
        return build.list_of((), term.type) if term.type.depth else _ARBITRARY[term.type]

    def _vote(self, op: Op, k: Term, events: list[Term]) -> Term:
        if k.op is Op.CONST:
            return build.constant_vote(op, k.value, events)
        compare = build.le if op is Op.ATLEAST else build.eq
        for count in range(len(events) + 1):
            if self._decide(compare(k, number(count))):
                return build.constant_vote(op, number(count).value, events)
        return NEVER


def computed(term: Term, args: Sequence[Term]) -> Term:
    """An operator of `ON_LISTS_AND_INTEGERS`, on written-out lists and constants."""
    if term.op is Op.COLUMN:
        return args[0].args[int(term.value)]
    if term.op is Op.ZIP:
        if len({len(arg.args) for arg in args}) > 1:
            raise UndefinedError(f"zip needs equally long lists, not {' and '.join(str(len(a.args)) for a in args)}")
        return build.list_of([build.list_of(row, ROW) for row in zip(*(a.args for a in args), strict=True)], term.type)
    if any(arg.op not in (Op.CONST, Op.LIST) for arg in args):
        raise LimitError("an index, a range or a count depends on a number that is not fixed")
    items = args[0].args if args else ()
    match term.op, *(int(arg.value) for arg in args if arg.op is Op.CONST):
        case Op.RANGE, start, stop:
            return integers.numbers_from(start, stop)
        case Op.ITEM, index if 0 <= index < len(items):
            return items[index]
        case Op.SLICE, start, stop if min(start, stop) >= 0:
            return build.list_of(items[start:stop], term.type)
        case Op.BINOMIAL, n, k if n >= 0:
            return number(integers.binomial(n, k))
        case Op.FACTORIAL, n if n >= 0:
            return number(integers.factorial(n))
    raise UndefinedError(_WHY_NO_VALUE[term.op])


def _key(term: Term, bindings: Bindings) -> _Key:
    return (term, *map(bindings.__getitem__, term.free))
