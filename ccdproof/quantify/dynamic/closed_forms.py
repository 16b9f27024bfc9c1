"""A small chain's outcomes as terms in its rates and the time."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

import sympy

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.quantify.dynamic.chain import Chain, Kind
from ccdproof.quantify.dynamic.poles import Expansion, expansions

_WORK, _WORK_WITH_SYMBOLS = 20_000, 1_200
_MOST_CASES = 60
_Linear = dict[Term, Fraction]  # the factor of each part; that of `ONE` is the constant


def _linear(term: Term) -> _Linear:
    if term.op is Op.CONST:
        return {ONE: term.value}
    if term.op is Op.NEG:
        return {part: -factor for part, factor in _linear(term.args[0]).items()}
    if term.op is Op.ADD:
        forms = list(map(_linear, term.args))
        return {part: sum((f.get(part, Fraction(0)) for f in forms), Fraction(0)) for form in forms for part in form}
    others = [arg for arg in term.args if arg.op is not Op.CONST]
    if term.op is Op.MUL and len(others) == 1:
        scale = math.prod(arg.value for arg in term.args if arg.op is Op.CONST)
    elif term.op is Op.DIV and others == [term.args[0]] and term.args[1].value:
        scale = 1 / term.args[1].value
    else:
        return {term: Fraction(1)}
    return {part: factor * scale for part, factor in _linear(others[0]).items()}


def closed_forms(chain: Chain, time: Term) -> dict[int, Term]:
    """They hold for all rates that are not negative. Raises `LimitError` if there are none, or only long ones."""
    if chain.has(Kind.CHOICE):
        raise LimitError("the order of simultaneous failures leaves it open, so it has no closed form")
    if chain.has(Kind.UNEXPLORED):
        raise LimitError("it is too large for a closed form")
    return _Deriver(chain, time).in_every_case()


class _Deriver:
    """The general form divides by differences of rates. Where one is 0, the chain is solved again with that built in.

    A difference that cancels out of the form needs no case: the true solution is continuous in the rates.
    """

    def __init__(self, chain: Chain, time: Term) -> None:
        self._chain, self._time = chain, time
        self._forms = {term: _linear(term) for kind in (Kind.TIMED, Kind.CHANCE) for term in chain.numbers(kind)}
        self._parts = list(dict.fromkeys(part for form in self._forms.values() for part in form if part is not ONE))
        self._field, *self._symbols = sympy.field([f"x{i}" for i in range(len(self._parts) or 1)], sympy.QQ)
        self._cases = 0

    def in_every_case(self) -> dict[int, Term]:
        symbols = {ONE: self._field.one, **dict(zip(self._parts, self._symbols, strict=False))}
        numbers = {
            term: sum((symbols[part] * sympy.QQ(*f.as_integer_ratio()) for part, f in form.items()), self._field.zero)
            for term, form in self._forms.items()
        }
        return self._solved(numbers)

    def _solved(self, numbers: Mapping[Term, Any]) -> dict[int, Term]:
        self._cases += 1
        if self._cases > _MOST_CASES:
            raise LimitError("it is too large for a closed form")
        work = _WORK_WITH_SYMBOLS if self._parts else _WORK
        solved = expansions(self._chain, numbers, numbers, self._field.one, work)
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
    def _unscaled(form: _Linear) -> dict[Term, int]:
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
