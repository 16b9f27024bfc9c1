"""A small chain's outcomes as terms in its rates and the time."""

from __future__ import annotations

import math
from collections.abc import Iterable, Iterator, Mapping
from fractions import Fraction
from typing import Any

import sympy

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.quantify.dynamic.chain import Chain, Kind, Node, reachable
from ccdproof.quantify.dynamic.linear_forms import Linear, linear_forms, parts_of
from ccdproof.quantify.dynamic.poles import Expansion, expansions

_WORK, _WORK_WITH_SYMBOLS = 20_000, 1_200
_MOST_CASES = 60
_MOST_OPTIONS = 200
_TOO_LARGE = "it is too large for a closed form"


def closed_forms(chain: Chain, time: Term) -> dict[int, Term]:
    """Of a finished chain without choices. They hold for all rates that are not negative.

    Raises `LimitError` if they are long.
    """
    return _Deriver(chain, time).in_every_case()


def without_choices(chain: Chain) -> Chain:
    """Raises `LimitError` unless the chain is finished, and each of its choices is shown to change nothing.

    Options that give each outcome the same probability at all later times, whatever the rates, are as good as one.
    """
    if chain.has(Kind.UNEXPLORED):
        raise LimitError(_TOO_LARGE)
    nodes, deriver, options_solved = list(chain.nodes), _Deriver(chain, ZERO), 0
    for position, node in reversed(list(enumerate(nodes))):  # so that no choice is left below the one in hand
        if node.kind is Kind.CHOICE:
            options_solved += len(node.edges)
            if options_solved > _MOST_OPTIONS:
                raise LimitError(_TOO_LARGE)
            first, *others = deriver.in_general(reachable(nodes, target) for _, target in node.edges)
            if any(other != first for other in others):
                raise LimitError("it has nondeterminism, which leaves it bounds but no closed form")
            nodes[position] = Node(Kind.CHANCE, node.edges[:1])
    return reachable(nodes, 0)


class _Deriver:
    """The general form divides by differences of rates. Where one is 0, the chain is solved again with that built in.

    A difference that cancels out of the form needs no case: the true solution is continuous in the rates.
    """

    def __init__(self, chain: Chain, time: Term) -> None:
        self._chain, self._time = chain, time
        self._forms = linear_forms(chain)
        self._parts = parts_of(self._forms)
        self._field, *self._symbols = sympy.field([f"x{i}" for i in range(len(self._parts) or 1)], sympy.QQ)
        self._work = _WORK_WITH_SYMBOLS if self._parts else _WORK
        self._cases = 0
        symbols = {ONE: self._field.one, **dict(zip(self._parts, self._symbols, strict=False))}
        self._numbers = {ONE: self._field.one} | {
            term: sum((symbols[part] * sympy.QQ(*f.as_integer_ratio()) for part, f in form.items()), self._field.zero)
            for term, form in self._forms.items()
        }

    def in_general(self, parts: Iterable[Chain]) -> Iterator[dict[tuple[int, Any, int], Any]]:
        """For some parts of the chain, the coefficients that are not 0, by outcome, pole and power."""
        for part in parts:
            solved = expansions(part, self._numbers, self._numbers, self._field.one, self._work)
            yield {
                (outcome, self._field(pole), power): self._field(coefficient)
                for outcome, terms in solved.items()
                for (pole, power), coefficient in terms.items()
                if coefficient
            }

    def in_every_case(self) -> dict[int, Term]:
        return self._solved(self._numbers)

    def _solved(self, numbers: Mapping[Term, Any]) -> dict[int, Term]:
        self._cases += 1
        if self._cases > _MOST_CASES:
            raise LimitError(_TOO_LARGE)
        solved = expansions(self._chain, numbers, numbers, self._field.one, self._work)
        forms = {outcome: self._sum(terms) for outcome, terms in solved.items()}
        denominators = dict.fromkeys(self._field(c).denom for terms in solved.values() for c in terms.values())
        for divisor in dict.fromkeys(factor.monic() for d in denominators for factor, _ in d.factor_list()[1]):
            if values := self._where_zero(divisor):
                special = self._solved({term: self._given(value, values) for term, value in numbers.items()})
                is_zero = build.eq(*self._sides(divisor))
                forms = {outcome: build.choose(is_zero, special[outcome], form) for outcome, form in forms.items()}
        return forms

    def _where_zero(self, divisor: Any) -> list[tuple[Any, Any]]:
        """What some symbols are then, of a linear form; nothing if it cannot be 0."""
        symbols = [x for x in self._field.ring.gens if divisor.degree(x) > 0]
        are_rates = all({self._parts[x.ring.index(x)]: 1} in map(self._unscaled, self._forms.values()) for x in symbols)
        if are_rates and all(coefficient > 0 for coefficient in divisor.coeffs()):
            return [] if divisor.const() else [(x, x.ring.zero) for x in symbols]
        return [(symbols[0], symbols[0] - divisor / divisor.coeff(symbols[0]))]

    @staticmethod
    def _unscaled(form: Linear) -> dict[Term, int]:
        return {part: 1 if factor > 0 else -1 for part, factor in form.items()}

    def _given(self, value: Any, values: list[tuple[Any, Any]]) -> Any:
        return self._field(value.numer.compose(values)) / self._field(value.denom)

    def _sides(self, polynomial: Any) -> tuple[Term, Term]:
        """What it adds, and what it subtracts."""
        sides: tuple[list[Term], list[Term]] = ([], [])
        for powers, coefficient in polynomial.terms():
            factors = (_power(part, power) for part, power in zip(self._parts, powers, strict=False))
            sides[int(coefficient < 0)].append(build.mul(_constant(abs(coefficient)), *factors))
        return build.add(*sides[0]), build.add(*sides[1])

    def _polynomial(self, polynomial: Any) -> Term:
        added, subtracted = self._sides(polynomial)
        return added if subtracted is ZERO else build.sub(added, subtracted)

    def _quotient(self, value: Any) -> Term:
        value = self._field(value)
        scale, factors = value.denom.factor_list()
        top = self._polynomial(value.numer / scale)
        bottom = build.mul(*(_power(self._polynomial(factor), power) for factor, power in factors))
        return top if bottom is ONE else build.div(top, bottom)

    def _sum(self, terms: Expansion) -> Term:
        parts = []
        for (pole, power), coefficient in sorted(terms.items(), key=lambda item: bool(item[0][0])):
            if coefficient:
                exponent = build.apply(Op.MUL, NUMBER, (self._quotient(pole), self._time))
                decay = build.function("exp", build.neg(exponent)) if pole else ONE
                parts.append(
                    build.mul(self._quotient(coefficient / math.factorial(power)), _power(self._time, power), decay)
                )
        return build.add(*parts)


def _constant(value: Any) -> Term:
    return number(Fraction(int(value.numerator), int(value.denominator)))


def _power(base: Term, exponent: int) -> Term:
    return build.power(base, exponent) if exponent > 1 else base if exponent else ONE
