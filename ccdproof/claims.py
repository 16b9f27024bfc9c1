"""Events, numbers and claims, built in Python for `ccdproof.check_claim`.

The functions mean what the `.ccd` built-ins of the same names mean. Python keeps `and`, `or` and
`not` to itself, so these are written `&`, `|` and `~`. A type error is a `TypeError`.
"""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable
from fractions import Fraction
from typing import NoReturn, Union

from ccdproof.core import terms
from ccdproof.core.integers import whole
from ccdproof.core.names import WORD
from ccdproof.core.terms import Op, Term, Type
from ccdproof.core.theorem import Assumption, Theorem
from ccdproof.core.walk import postorder
from ccdproof.notation.term_text import excerpt
from ccdproof.readers.ccd import list_rules
from ccdproof.readers.ccd import typing_rules as rules
from ccdproof.readers.ccd.mismatch import describe, require

__all__ = [
    *("ALWAYS", "NEVER", "NO", "SKIP", "YES", "Expr", "P", "all_of", "any_of", "atleast", "box", "choice"),
    *("consequence", "disjoint", "event", "event_list", "exactly", "exp", "if_then_else", "independent"),
    *("length", "maximum", "minimum", "number", "path", "product", "total"),
    *("binomial", "choice_list", "factorial", "integer", "log", "number_list", "range_of"),
]

_LONGEST_TEXT = 10_000
Operand = Union["Expr", int, float, Fraction, Iterable["Operand"]]


def _term(value: Operand) -> Term:
    if isinstance(value, Expr):
        return value._term
    if isinstance(value, int | float | Fraction) and not isinstance(value, bool):
        return terms.number(Fraction(str(value)) if isinstance(value, float) else value)  # so 0.1 is 1/10
    if isinstance(value, Iterable) and not isinstance(value, str | bytes):
        return rules.list_of([_term(item) for item in value])
    raise TypeError(f"{value!r} is not an event, a number, a claim or a list of them")


def _operator(symbol: str, *, reflected: bool = False) -> Callable[[Expr, Operand], Expr]:
    def method(self: Expr, other: Operand) -> Expr:
        return Expr(rules.chain([symbol], [self._term, _term(other)][:: -1 if reflected else 1]))

    return method


class Expr:
    """An event, a number, a choice, a claim, or a list of one of these. Get one from this module's functions."""

    def __init__(self, term: Term) -> None:
        self._term = term

    __and__, __or__ = _operator("and"), _operator("or")
    __add__, __radd__ = _operator("+"), _operator("+", reflected=True)
    __sub__, __rsub__ = _operator("-"), _operator("-", reflected=True)
    __mul__, __rmul__ = _operator("*"), _operator("*", reflected=True)
    __truediv__, __rtruediv__ = _operator("/"), _operator("/", reflected=True)
    __pow__, __rpow__ = _operator("**"), _operator("**", reflected=True)
    __lt__, __le__, __gt__, __ge__ = _operator("<"), _operator("<="), _operator(">"), _operator(">=")
    __eq__, __ne__ = _operator("=="), _operator("!=")  # type: ignore[assignment]
    __hash__ = None  # type: ignore[assignment]

    def __invert__(self) -> Expr:
        return Expr(rules.negation(self._term))

    def __neg__(self) -> Expr:
        return Expr(rules.minus(self._term))

    def __abs__(self) -> Expr:
        return _call("abs", self)

    def implies(self, other: Expr) -> Expr:
        """`=>`: of events, the claim that this one is a subset of the other."""
        return _operator("=>")(self, other)

    def iff(self, other: Expr) -> Expr:
        """`<=>`: of events, the claim that they are the same set."""
        return _operator("<=>")(self, other)

    def each(self, function: Callable[..., Operand], *beside: Operand) -> Expr:
        """`[function(x) for x in self]`, for a list of any length. Lists `beside` it are zipped with it."""
        if not self._term.type.depth:
            raise TypeError(f"each needs a list, but this is {describe(self._term.type)}")
        source = list_rules.zipped([self._term, *map(_term, beside)]) if beside else self._term

        def body(element: Term) -> Term:
            return _term(function(*map(Expr, list_rules.elements(source, element))))

        if source.op is Op.LIST:
            return Expr(rules.list_of([body(element) for element in source.args]))
        names = ", ".join(["x", *(f"x{index + 2}" for index in range(len(beside)))])
        element = terms.bound_variable(names, source.type.element)
        value = body(element)
        return Expr(terms.make(Op.MAP, rules.list_type(value.type), (element, source, value), False))

    def __getitem__(self, index: Operand | slice) -> Expr:
        """An element or a slice of a list, without negative indices."""
        if not isinstance(index, slice):
            return Expr(list_rules.item(self._term, _term(index)))
        if index.step is not None:
            raise TypeError("a slice has no step")
        start, stop = (None if end is None else _term(end) for end in (index.start, index.stop))
        return Expr(list_rules.part(self._term, start, stop))

    __iter__ = None  # or Python would go through the indices for ever

    def __bool__(self) -> NoReturn:
        raise TypeError(
            "an expression is not true or false until it is checked; use &, | and ~, and no chained comparison"
        )

    def __repr__(self) -> str:
        return excerpt(self._term, _LONGEST_TEXT)


def _call(name: str, *args: Operand) -> Expr:
    return Expr(rules.FUNCTIONS[name](name, [_term(arg) for arg in args]))


def _given(name: str, type_: Type) -> Expr:
    if not re.fullmatch(WORD, name):
        raise ValueError(f"{name!r} is not a name: use letters, digits and underscores")
    return Expr(terms.variable(str.__str__(name), type_))  # a worker could not import a subclass of str


ALWAYS, NEVER = Expr(terms.ALWAYS), Expr(terms.NEVER)
YES, NO, SKIP = Expr(terms.YES), Expr(terms.NO), Expr(terms.SKIP)


def event(name: str) -> Expr:
    """Any event. Events are not independent unless that is assumed."""
    return _given(name, terms.EVENT)


def event_list(name: str, *, nested: bool = False) -> Expr:
    """Any list of one event or more; if `nested`, any list of such lists."""
    return _given(name, Type("event", 1 + nested))


def number(name: str) -> Expr:
    """Any real number."""
    return _given(name, terms.NUMBER)


def integer(name: str) -> Expr:
    """Any whole number, negative ones too."""
    return Expr(whole(_given(name, terms.INTEGER)._term))


def number_list(name: str, *, nested: bool = False) -> Expr:
    """Any list of one real number or more; if `nested`, any list of such lists."""
    return _given(name, Type("number", 1 + nested))


def choice_list(name: str, *, nested: bool = False) -> Expr:
    """Any list of one choice or more; if `nested`, any list of such lists."""
    return _given(name, Type("choice", 1 + nested))


def choice(name: str) -> Expr:
    """Any of `YES`, `NO` and `SKIP`."""
    return _given(name, terms.CHOICE)


def P(of: Expr, *, given: Expr | None = None) -> Expr:
    """A probability. In Python `a | b` is a union, so a condition goes in `given`."""
    return _call("P", of) if given is None else Expr(rules.conditional_probability(_term(of), _term(given)))


def if_then_else(condition: Expr, then: Operand, otherwise: Operand) -> Expr:
    return Expr(rules.conditional(*map(_term, (condition, then, otherwise))))


def _built_in(name: str) -> Callable[..., Expr]:
    def function(*args: Operand) -> Expr:
        return _call(name, *args)

    function.__doc__ = f"The built-in `{name}`."
    return function


all_of, any_of, atleast, exactly = map(_built_in, ("all", "any", "atleast", "exactly"))
box, path, consequence = map(_built_in, ("box", "path", "consequence"))
independent, disjoint = map(_built_in, ("independent", "disjoint"))
total, product, minimum, maximum, length, exp = map(_built_in, ("sum", "prod", "min", "max", "len", "exp"))
log, range_of, binomial, factorial = map(_built_in, ("log", "range", "binomial", "factorial"))


def theorem_of(name: str, assumptions: list[Expr], claim: Expr) -> Theorem:
    """For `check_claim`; not public."""
    *assumed, shown = (require(_term(part), terms.CLAIM, "what is assumed or shown") for part in (*assumptions, claim))
    givens: dict[str, Term] = {}
    for term in postorder([*assumed, shown]):
        if term.op is Op.VAR and givens.setdefault(term.value, term) is not term:
            raise TypeError(f"'{term.value}' names both {describe(term.type)} and {describe(givens[term.value].type)}")
    if any(name.op is Op.BOUND for term in (*assumed, shown) for name in term.free):
        raise TypeError("an element from `each` is used outside its function")
    return Theorem(name, givens, tuple(Assumption(term, excerpt(term, _LONGEST_TEXT)) for term in assumed), shown)
