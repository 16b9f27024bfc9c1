"""Memoised walks with their own stacks, so that depth never overflows Python's."""

from __future__ import annotations

import contextlib
import sys
from collections.abc import Callable, Container, Generator, Iterable, Iterator, MutableMapping, Sequence
from typing import Any, TypeVar

from ccdproof.core.terms import NUMBER, Op, Term, Type, make

K = TypeVar("K")
V = TypeVar("V")
_MISSING: Any = object()
_ON_EVENTS = frozenset((Op.P, Op.EMPTY, Op.INDEPENDENT))


def postorder(
    roots: Iterable[Term], known: Container[Term] = (), children: Callable[[Term], Sequence[Term]] | None = None
) -> Iterator[Term]:
    """Each term under `roots` once, arguments first, leaving out `known` terms and what only they reach."""
    seen: set[Term] = set()
    stack: list[tuple[Term | None, Iterator[Term]]] = [(None, iter(roots))]
    while stack:
        for term in stack[-1][1]:
            if term in seen or term in known:
                continue
            seen.add(term)
            below = children(term) if children else term.args
            if below:
                stack.append((term, iter(below)))
                break
            yield term
        else:
            finished = stack.pop()[0]
            if finished is not None:
                yield finished


def fold(
    root: Term,
    visit: Callable[[Term, list[V]], V],
    memo: MutableMapping[Term, V],
    children: Callable[[Term], Sequence[Term]] | None = None,
) -> V:
    """Compute `visit(term, values of its children)` from the leaves up."""
    if root in memo:
        return memo[root]
    stack: list[tuple[Term, Sequence[Term] | None]] = [(root, None)]  # with a term's children, once they are pushed
    while stack:
        term, below = stack.pop()
        if below is not None:
            memo[term] = visit(term, [memo[child] for child in below])
        elif term not in memo:
            below = children(term) if children else term.args
            stack.append((term, below))
            stack += [(child, None) for child in reversed(below) if child not in memo]
    return memo[root]


def recurse(step: Callable[[K], Generator[K, V, V]], key: K, memo: dict[K, V]) -> V:
    """Run a memoised recursive function, written as a generator that yields each call that it needs."""
    if key in memo:
        return memo[key]
    stack = [(key, step(key))]
    value: Any = None
    while stack:
        key, frame = stack[-1]
        try:
            wanted = frame.send(value)
        except StopIteration as done:
            value = memo[key] = done.value
            stack.pop()
            continue
        value = memo.get(wanted, _MISSING)
        if value is _MISSING:
            stack.append((wanted, step(wanted)))
            value = None
    return memo[key]


def with_args(term: Term, args: Sequence[Term]) -> Term:
    """The same operator on other arguments, with nothing simplified."""
    new = tuple(args)
    return term if new == term.args else make(term.op, term.type, new, term.value)


def substitute(root: Term, replacements: dict[Term, Term]) -> Term:
    return fold(root, with_args, dict(replacements))


def above_events(term: Term) -> Sequence[Term]:
    """The children of a walk that stays among numbers and claims."""
    return () if term.op in _ON_EVENTS else term.args


def is_comparison(term: Term) -> bool:
    """Of two numbers."""
    return term.op in (Op.EQ, Op.LT, Op.LE) and term.args[0].type == NUMBER


def comparisons(claim: Term) -> list[Term]:
    """The outermost ones."""
    order = postorder((claim,), children=lambda term: () if is_comparison(term) else term.args)
    return [term for term in order if is_comparison(term)]


def variables(roots: Iterable[Term], type_: Type) -> list[Term]:
    """The variables of one type, in order of first use."""
    return [term for term in postorder(roots) if term.op is Op.VAR and term.type == type_]


def contains(roots: Iterable[Term], *ops: Op) -> bool:
    return any(term.op in ops for term in postorder(roots))


def conjuncts(claims: Iterable[Term]) -> list[Term]:
    """The parts of the claims' outermost `and`s."""

    def parts(term: Term) -> Sequence[Term]:
        is_conjunction = term.op is Op.AND and not any(arg.type.depth for arg in term.args)
        return term.args if is_conjunction else ()

    return [
        term
        for term in postorder(claims, children=parts)
        if not parts(term) and not (term.op is Op.CONST and term.value)
    ]


@contextlib.contextmanager
def room_to_recurse(frames: int) -> Iterator[None]:
    """For recursion of a known depth, which is far quicker than a stack of our own and uses no C stack."""
    limit = sys.getrecursionlimit()
    sys.setrecursionlimit(limit + frames)
    try:
        yield
    finally:
        sys.setrecursionlimit(limit)
