"""Numbers multiplied out: sums of products of atoms, where an atom is whatever is not a polynomial."""

from __future__ import annotations

import zlib
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import lru_cache, reduce
from weakref import WeakKeyDictionary

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import ONE, ZERO, Op, Term, number
from ccdproof.core.walk import fold

Monomial = frozenset[tuple[Term, int]]  # each atom with its power
_MOST_MONOMIALS = 20_000
_HIGHEST_POWER = 64
_MOST_REMEMBERED = 1024
_digests: WeakKeyDictionary[Term, int] = WeakKeyDictionary()


class Polynomial:
    def __init__(self, terms: Iterable[tuple[Monomial, Fraction]] = ()) -> None:
        sums: dict[Monomial, Fraction] = {}
        for monomial, coefficient in terms:
            sums[monomial] = sums[monomial] + coefficient if monomial in sums else coefficient
        self.coefficients = {monomial: coefficient for monomial, coefficient in sums.items() if coefficient}

    @staticmethod
    def of(term: Term) -> Polynomial:
        """Raises `LimitError` if it is too large. A quotient x / y becomes x times the atom 1 / y."""
        return fold(term, _expanded, {}, _operands)

    @staticmethod
    def constant(value: Fraction | int) -> Polynomial:
        return Polynomial([(frozenset(), Fraction(value))])

    @property
    def offset(self) -> Fraction:
        return self.coefficients.get(frozenset(), Fraction(0))

    @property
    def atoms(self) -> list[Term]:
        return sorted({atom for monomial in self.coefficients for atom, _ in monomial}, key=_rank)

    def __add__(self, other: Polynomial) -> Polynomial:
        return Polynomial([*self.coefficients.items(), *other.coefficients.items()])

    def __neg__(self) -> Polynomial:
        return Polynomial((monomial, -coefficient) for monomial, coefficient in self.coefficients.items())

    def __sub__(self, other: Polynomial) -> Polynomial:
        return self + -other

    def __mul__(self, other: Polynomial) -> Polynomial:
        if len(self.coefficients) * len(other.coefficients) > _MOST_MONOMIALS:
            raise LimitError("a product is too large to multiply out")
        pairs = ((left, right) for left in self.coefficients.items() for right in other.coefficients.items())
        return Polynomial((_times(m, n), a * b) for (m, a), (n, b) in pairs)

    def parts(self) -> list[tuple[Fraction, list[Term]]]:
        """Each coefficient with its factors, in an order that depends on their form alone."""
        parts = [(coefficient, _factors(monomial)) for monomial, coefficient in self.coefficients.items()]
        return sorted(parts, key=lambda part: [_rank(factor) for factor in part[1]])

    def term(self) -> Term:
        return build.add(*(build.mul(number(coefficient), *factors) for coefficient, factors in self.parts()))


@lru_cache(_MOST_REMEMBERED)
def normal(term: Term) -> Term:
    """Equal polynomials have one normal form."""
    return Polynomial.of(term).term()


def indicator(claim: Term) -> Term:
    return build.choose(claim, ONE, ZERO)


def is_indicator(term: Term) -> bool:
    return term.op is Op.IF and term.args[1:] == (ONE, ZERO)


def _operands(term: Term) -> Sequence[Term]:
    if term.op in (Op.ADD, Op.MUL, Op.NEG):
        return term.args
    is_power = term.op is Op.POW and term.args[1].op is Op.CONST and term.args[1].value in range(_HIGHEST_POWER)
    return term.args[:1] if is_power or term.op is Op.DIV else ()


def _expanded(term: Term, operands: list[Polynomial]) -> Polynomial:
    if term.op is Op.CONST:
        return Polynomial.constant(term.value)
    if not operands:
        return Polynomial([(frozenset({(term, 1)}), Fraction(1))])
    if term.op is Op.ADD:
        return Polynomial(item for operand in operands for item in operand.coefficients.items())
    if term.op is Op.NEG:
        return -operands[0]
    if term.op is Op.DIV:
        return operands[0] * _expanded(build.div(ONE, term.args[1]), [])
    factors = operands * int(term.args[1].value) if term.op is Op.POW else operands
    return reduce(Polynomial.__mul__, factors, Polynomial.constant(1))


def _times(left: Monomial, right: Monomial) -> Monomial:
    """What is 0 or 1 is its own square."""
    powers = dict(left)
    for atom, power in right:
        powers[atom] = 1 if is_indicator(atom) else powers.get(atom, 0) + power
    return frozenset(powers.items())


def _factors(monomial: Monomial) -> list[Term]:
    powers: Mapping[Term, int] = dict(monomial)
    return [atom for atom in sorted(powers, key=_rank) for _ in range(powers[atom])]


def _rank(atom: Term) -> tuple[int, list[int]]:
    """Any order would be sound. This one is the same in every run, however bound variables are numbered."""
    if atom not in _digests:
        _digests[atom] = fold(atom, _digest, {})
    return _digests[atom], [name.value[1] for name in atom.free if name.op is Op.BOUND]


def _digest(term: Term, parts: list[int]) -> int:
    own = "" if term.op is Op.BOUND else hash(term.value) if isinstance(term.value, Fraction) else term.value
    return zlib.crc32(f"{term.op} {own} {parts}".encode(errors="replace"))
