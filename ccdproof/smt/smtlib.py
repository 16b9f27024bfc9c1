"""Terms to standard SMT-LIB 2. What Z3 decides is this very text. Trusted.

Variables are numbered in order of first use. So no user's text reaches a solver, and queries that
differ only in their names are one query.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Container, Sequence
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.numerals import integer_text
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


class Script(NamedTuple):
    text: str
    logic: str
    variables: tuple[Term, ...]  # variable i is `v<i>` in the text


def script(assertions: Sequence[Term], opaque: Container[Term] = ()) -> Script:
    """Events count as Boolean variables, and so does, or as a real one, each `opaque` term."""
    expansions: dict[Term, Term] = {}

    def children(term: Term) -> Sequence[Term]:
        if term in opaque:
            return ()
        if term.op is Op.VOTE or term.op is Op.POW:
            if term not in expansions:
                expansions[term] = build.expand_vote(term) if term.op is Op.VOTE else _by_squaring(term)
            return (expansions[term],)
        return term.args

    order = list(postorder(assertions, children=children))
    uses = Counter(child for term in order for child in children(term))
    texts: dict[Term, str] = {}
    variables: list[Term] = []
    declarations: list[str] = []
    definitions: list[str] = []
    logic = "QF_UF"
    for term in order:
        sort = "Real" if term.type == NUMBER else "Bool"
        if sort == "Real" and logic == "QF_UF":
            logic = "QF_LRA"
        if term.op is Op.VAR or term in opaque:
            text = f"v{len(variables)}"
            variables.append(term)
            declarations.append(f"(declare-fun {text} () {sort})")
        elif term.op is Op.CONST:
            text = _numeral(term.value) if sort == "Real" else str(term.value).lower()
        elif term in expansions:
            text = texts[expansions[term]]
        else:
            if term.op is Op.MUL and (len(term.args) > 2 or all(arg.op is not Op.CONST for arg in term.args)):
                logic = "QF_NRA"
            text = f"({_SYMBOLS[term.op]} {' '.join([texts[arg] for arg in term.args])})"
            if len(text) > _LONGEST_INLINE or (uses[term] > 1 and len(text) > 20):
                definitions.append(f"(let ((t{len(definitions)} {text}))")
                text = f"t{len(definitions) - 1}"
        texts[term] = text
    asserts = [f"(assert {texts[term]})" for term in assertions]
    if definitions:  # not `define-fun`, which Z3 remembers from one query to the next
        body = " ".join(texts[term] for term in assertions)
        asserts = ["(assert", *definitions, f"(and true {body})", ")" * (len(definitions) + 1)]
    lines = [f"(set-logic {logic})", *declarations, *asserts, "(check-sat)", ""]
    return Script("\n".join(lines), logic, tuple(variables))


def body_of(text: str) -> str:
    """A script without its `set-logic` and `check-sat` lines."""
    return text.removesuffix("(check-sat)\n").partition("\n")[2]


def _numeral(value: Fraction) -> str:
    text = f"{integer_text(abs(value.numerator))}.0"
    if value.denominator != 1:
        text = f"(/ {text} {integer_text(value.denominator)}.0)"
    return f"(- {text})" if value < 0 else text


def _by_squaring(term: Term) -> Term:
    base, exponent = term.args[0], term.args[1].value
    assert exponent.denominator == 1 and exponent >= 0, "other powers are purified away"
    result = ONE
    for digit in bin(exponent.numerator)[2:]:
        result = build.mul(result, result, base) if digit == "1" else build.mul(result, result)
    return result
