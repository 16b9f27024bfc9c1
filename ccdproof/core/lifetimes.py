"""The lifetime laws: each gives a component's probability of being down at a time, which is its last argument."""

from __future__ import annotations

from collections.abc import Sequence
from enum import Enum
from typing import NamedTuple

from ccdproof.core.terms import NUMBER, ONE, Op, Term, make

_OF_AN_IMPERFECT_TEST = (
    *("rate", "rate in a test", "repair rate", "interval", "first test", "probability of failing at a test's start"),
    *("test duration", "availability in a test", "probability of detection", "probability of a bad restart", "time"),
)


class Law(Enum):
    """`word` is its name in the format that it comes from, and `roles` name its arguments."""

    EXPONENTIAL = "exponential", ("rate", "time")
    WEIBULL = "weibull", ("scale", "shape", "time")
    TESTED = "tested", ("rate", "interval", "time")
    REPAIRABLE = "repairable", ("rate", "repair time", "time")
    GLM = "GLM", ("probability on demand", "rate", "repair rate", "time")
    SHIFTED_WEIBULL = "Weibull", ("scale", "shape", "shift", "time")
    PERIODIC_TEST = "periodic-test", ("rate", "interval", "first test", "time")
    TEST_AND_REPAIR = "periodic-test", ("rate", "repair rate", "interval", "first test", "time")
    IMPERFECT_TEST = "periodic-test", _OF_AN_IMPERFECT_TEST

    def __init__(self, word: str, roles: tuple[str, ...]) -> None:
        self.word = word
        self.roles = roles

    def __call__(self, *args: Term) -> Term:
        return make(Op.LAW, NUMBER, args, self)


CCD_LAWS = {law.word: law for law in (Law.EXPONENTIAL, Law.WEIBULL, Law.TESTED, Law.REPAIRABLE)}
MEF_LAWS: Sequence[Law] = (Law.EXPONENTIAL, *(law for law in Law if law not in CCD_LAWS.values()))


class Lifetime(NamedTuple):
    """The law that a component follows, with its arguments."""

    law: Law
    args: tuple[Term, ...]

    @property
    def time(self) -> Term:
        return self.args[-1]


def exponential_of(term: Term) -> tuple[Term, Term] | None:
    """The rate and the time, if the term is the exponential law's formula, 1 - exp(-(rate * time))."""
    for op in (Op.ADD, Op.NEG, Op.FUNCTION, Op.NEG):
        fits = term.op is op and (op is not Op.ADD or term.args[:-1] == (ONE,))
        if not fits or (op is Op.FUNCTION and term.value != "exp"):
            return None
        term = term.args[-1]
    is_product = term.op is Op.MUL and len(term.args) == 2 and not any(arg.type.depth for arg in term.args)
    return (term.args[0], term.args[1]) if is_product else None
