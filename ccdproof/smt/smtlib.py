"""Terms to standard SMT-LIB 2. What Z3 decides is this very text.

Variables are numbered in order of first use. So no user's text reaches a solver, and queries that
differ only in their names are one query.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Sequence
from decimal import Decimal
from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.terms import NUMBER, ONE, Op, Term
from ccdproof.core.walk import postorder

_SYMBOLS = {
    Op.NOT: "not",
    Op.AND: "and",
    Op.OR: "or",
    Op.IF: "ite",
    Op.EQ: "=",
    Op.LT: "<",
    Op.LE: "<=",
    Op.NEG: "-",
    Op.ADD: "+",
    Op.MUL: "*",
}
_LONGEST_INLINE = 200


Value = bool | Fraction | tuple[Fraction, Fraction, tuple[int, ...]]  # the last: bounds on a root, and its polynomial


class Status(Enum):
    SAT = "sat"
    UNSAT = "unsat"
    UNKNOWN = "unknown"


class Strategy(Enum):
    """How Z3 goes about nonlinear arithmetic: the first two multiply polynomials out, the others do not."""

    NLSAT = auto()
    SIMPLEX = auto()
    FACTORED = auto()
    DEFAULT = auto()


class Question(NamedTuple):
    text: str
    strategy: Strategy
    seconds: float  # nominal
    time_left: float
    megabytes: float
    context: int


class Reply(NamedTuple):
    status: Status
    model: dict[str, Value]
    seconds: float  # nominal


class Script(NamedTuple):
    text: str
    is_linear: bool
    variables: tuple[Term, ...]  # variable i is `v<i>` in the text


def script(assertions: Sequence[Term], opaque: Container[Term] = ()) -> Script:
    """Events count as Boolean variables, and so does, or as a real one, each `opaque` term."""
    parts: dict[Term, Sequence[Term]] = {}

    def children(term: Term) -> Sequence[Term]:
        parts[term] = () if term in opaque else _written_with(term)
        return parts[term]

    order = list(postorder(assertions, children=children))
    uses = Counter([part for term in order for part in parts[term]])
    variables = [term for term in order if term.op is Op.VAR or term in opaque]
    texts = {term: f"v{index}" for index, term in enumerate(variables)}
    declarations = [f"(declare-fun {texts[term]} () {'Real' if term.type == NUMBER else 'Bool'})" for term in variables]
    products = [term for term in order if term.op is Op.MUL and term not in texts]
    definitions: list[str] = []
    for term in order:
        if term not in texts:
            text = _text(term, [texts[part] for part in parts[term]])
            if term.op in _SYMBOLS and (len(text) > _LONGEST_INLINE or (uses[term] > 1 and len(text) > 20)):
                definitions.append(f"(let ((t{len(definitions)} {text}))")
                text = f"t{len(definitions) - 1}"
            texts[term] = text
    asserts = [f"(assert {texts[term]})" for term in assertions]
    if definitions:  # not `define-fun`, which Z3 remembers from one query to the next
        body = " ".join(texts[term] for term in assertions)
        asserts = ["(assert", *definitions, f"(and true {body})", ")" * (len(definitions) + 1)]
    # The standard allows so few products in QF_LRA that any product makes it QF_NRA.
    logic = "QF_NRA" if products else "QF_LRA" if any(term.type == NUMBER for term in order) else "QF_UF"
    is_linear = all(len(term.args) == 2 and Op.CONST in (arg.op for arg in term.args) for term in products)
    lines = [f"(set-logic {logic})", *declarations, *asserts, "(check-sat)", ""]
    return Script("\n".join(lines), is_linear, tuple(variables))


def _written_with(term: Term) -> Sequence[Term]:
    """A vote or a power is written as one other term."""
    if term.op is Op.VOTE:
        return (build.expand_vote(term),)
    return (_by_squaring(term),) if term.op is Op.POW else term.args


def _text(term: Term, parts: list[str]) -> str:
    if term.op is Op.CONST:
        return _numeral(term.value) if term.type == NUMBER else str(term.value).lower()
    return parts[0] if term.op in (Op.VOTE, Op.POW) else f"({_SYMBOLS[term.op]} {' '.join(parts)})"


def body_of(text: str) -> str:
    """A script without its `set-logic` and `check-sat` lines."""
    return text.removesuffix("(check-sat)\n").partition("\n")[2]


def _numeral(value: Fraction) -> str:
    size = f"{Decimal(abs(value.numerator))}.0"  # str() refuses a very long integer
    numerator = f"(- {size})" if value.numerator < 0 else size
    return numerator if value.denominator == 1 else f"(/ {numerator} {Decimal(value.denominator)}.0)"


def _by_squaring(term: Term) -> Term:
    base, exponent = term.args[0], term.args[1].value
    if term.args[1].op is not Op.CONST or exponent.denominator != 1 or exponent < 0:
        raise InternalError("only a power with a natural exponent can be put to a solver")
    result = ONE
    for digit in bin(exponent.numerator)[2:]:
        result = build.mul(result, result, base) if digit == "1" else build.mul(result, result)
    return result
