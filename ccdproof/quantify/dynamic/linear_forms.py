"""A chain's rates and probabilities as linear forms, so that sums of them can be compared exactly."""

from __future__ import annotations

import math
from collections.abc import Mapping
from fractions import Fraction

from ccdproof.core.terms import ONE, Op, Term
from ccdproof.quantify.dynamic.chain import Chain, Kind

Linear = dict[Term, Fraction]  # the factor of each part; that of `ONE` is the constant


def linear_forms(chain: Chain) -> dict[Term, Linear]:
    return {term: _linear(term) for kind in (Kind.TIMED, Kind.CHANCE) for term in chain.numbers(kind)}


def parts_of(forms: Mapping[Term, Linear]) -> list[Term]:
    """What the forms are linear in."""
    return list(dict.fromkeys(part for form in forms.values() for part in form if part is not ONE))


def _linear(term: Term) -> Linear:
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
