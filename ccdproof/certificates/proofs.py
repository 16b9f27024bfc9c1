"""Scripts that may prove a statement, the likeliest first. Coq checks them, so a bug here costs only a certificate."""

from __future__ import annotations

import contextlib
from collections.abc import Mapping

from ccdproof.certificates.expressions import CALL, POWER, PRODUCT, Printer, Text, call, infix
from ccdproof.certificates.statement import Printed
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.terms import NUMBER, Op, Term
from ccdproof.core.walk import contains, postorder, variables

_HIGHEST_POWER = 32


def proofs(printed: Printed) -> list[str]:
    names = [printed.names[term] for term in printed.variables]
    start = [f"intros {' '.join(['Ω', *names])}; cbv zeta; begin.", *_exponentials(printed)]
    lists = [printed.names[term] for term in printed.variables if term.type.depth]
    ways = ["conclude", *(f"induct {name}; conclude" for name in lists)]
    if contains(printed.premises, Op.INDEPENDENT):
        ways.append("independence_as_equations; conclude")
    if contains([printed.claim], Op.LE, Op.LT):
        ways.append("conclude_by_squares")
    return [_theorem([*start, f"all: {way}."]) for way in ways]


def _theorem(steps: list[str]) -> str:
    return "\n  ".join(["Theorem certificate : statement.\nProof.", *steps]) + "\nQed."


def _exponentials(printed: Printed) -> list[str]:
    """Steps that write each `exp` of a symbolic sum as a product, as the prover does."""
    arguments = _symbolic_exponentials(printed.terms)
    if len(arguments) < 2:
        return []
    from ccdproof.prover.goals.exponents import exponents_in

    exponents = exponents_in(arguments, [premise for premise in printed.premises if premise.ground])
    powers = [power for factors in exponents.values() for power in factors.values()]
    is_needless = all(list(factors.values()) == [1] for factors in exponents.values())
    if any(abs(power) > _HIGHEST_POWER for power in powers) or (is_needless and _are_distinct(exponents)):
        return []
    show = Printer({term: printed.names[term] for term in printed.variables})
    steps = [
        f"all: as_product {show(argument).within(CALL)} {_product(factors, show).within(CALL)}."
        for argument, factors in exponents.items()
    ]
    return ["all: expose_exponentials.", *steps, "all: unfold expanded; begin."]


def _are_distinct(exponents: Mapping[Term, Mapping[Term, int]]) -> bool:
    return len({frozenset(factors) for factors in exponents.values()}) == len(exponents)


def _symbolic_exponentials(terms: list[Term]) -> list[Term]:
    """With comprehensions over written-out lists unrolled, as the tactics will have them."""
    grounder, unrolled = Grounder(), []
    for term in postorder(terms):
        if term.type == NUMBER and not term.free:
            with contextlib.suppress(OpenCondition, UndefinedError, LimitError):
                unrolled.append(grounder.ground(term))
    found = [term for term in postorder(unrolled) if term.op is Op.FUNCTION and term.value == "exp"]
    return found if variables(found, NUMBER) or contains(found, Op.P) else []


def _product(factors: Mapping[Term, int], show: Printer) -> Text:
    def factor(base: Term, power: int) -> Text:
        raised = call("expanded", show(base))
        raised = raised if abs(power) == 1 else infix("^", POWER, raised, Text(str(abs(power))))
        return raised if power > 0 else Text(f"(/ {raised.within(POWER)})")

    return infix("*", PRODUCT, *(factor(*item) for item in factors.items())) if factors else Text("1")
