"""Some of a model's numbers as one parameter runs through a stretch of time."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Sequence
from fractions import Fraction
from functools import cached_property

import flint

from ccdproof.core.basis import Basis
from ccdproof.core.errors import InternalError, LimitError, UndefinedError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.terms import Op, Term
from ccdproof.core.walk import contains
from ccdproof.quantify.dynamic.entry import Need, in_static_form
from ccdproof.quantify.over_time.pieces import Piecewise
from ccdproof.quantify.over_time.series import Expander, Series, quotient
from ccdproof.quantify.quantifier import Quantifier
from ccdproof.reals.balls import ball, interval
from ccdproof.reals.enclose import Encloser, Value
from ccdproof.reals.interval import UNIT, Interval, Unbounded
from ccdproof.reals.numerals import decimal_text

PRECISION = 192
Stretch = tuple[Fraction, Fraction]


class Course:
    """Between its `cuts`, neither a term nor a probability in it has a jump that can be found exactly."""

    def __init__(self, model: Basis, terms: Sequence[Term], time: Term, start: Fraction, end: Fraction) -> None:
        if time.op is not Op.VAR:
            raise InternalError("a fixed parameter cannot vary; its model must be bound again with it left open")
        self._time = time
        try:
            self._terms = list(map(Grounder().ground, terms))
            model, self._terms, _ = in_static_form(model, self._terms, Need.FORMULA)
            self._quantifier = Quantifier(model, self._terms)
        except OpenCondition:
            raise LimitError("which event it speaks of depends on the time, or on another open number") from None
        if contains(self._terms, Op.EMPTY, Op.INDEPENDENT):
            raise LimitError("it depends on a claim about events")
        self.open_numbers = [name for name in model.open_numbers(self._terms) if name is not time]
        functions = dict.fromkeys([*self._terms, *self._quantifier.probabilities.values()])
        self._pieces = {function: Piecewise(function, time, start, end) for function in functions}
        self.cuts = sorted({cut for pieces in self._pieces.values() for cut in pieces.cuts})

    @property
    def stretches(self) -> list[Stretch]:
        return list(itertools.pairwise(self.cuts))

    @cached_property
    def _chances(self) -> dict[Term, Term]:
        atoms = self._quantifier.circuit.atoms if self._quantifier.events else ()
        return {atom: self._quantifier.probabilities[atom] for atom in atoms}

    def series(self, stretch: Stretch, about: Stretch, length: int, which: Sequence[int] = (0,)) -> list[Series]:
        """Of the terms' forms on the stretch, about any instant of `about`. Call it at `PRECISION`."""
        events: dict[Term, Series] = {}
        time = flint.arb_series([ball(*about), 1], prec=length)
        expand = Expander(lambda leaf: time if leaf is self._time else events[leaf.args[0]], length)
        chances = {atom: expand(self._pieces[p].between(*stretch)) for atom, p in self._chances.items()}
        for atom, chance in chances.items():
            if chance[0] < 0 or chance[0] > 1:
                raise UndefinedError(f"the probability of '{atom.value}' is outside [0, 1] at {_text(about)}")
        if self._quantifier.events and which:
            sums = self._quantifier.circuit.over(chances, expand.constant, quotient)
            events.update(zip(self._quantifier.events, sums, strict=True))
        return [expand(self._pieces[self._terms[index]].between(*stretch)) for index in which]

    def require_probabilities(self, stretch: Stretch) -> None:
        """At its ends, which a cell that is never halved would not look at."""
        for at in stretch:
            with contextlib.suppress(Unbounded):
                self.series(stretch, (at, at), 1, ())

    def enclosure(self, stretch: Stretch, part: Stretch, index: int = 0) -> Value:
        """Of one term's form on the stretch, over a part of it, by plain intervals. It needs no smoothness."""
        events: dict[Term, Interval] = {}
        values = Encloser(lambda leaf: Interval(*part) if leaf is self._time else events[leaf.args[0]], PRECISION)
        try:
            chances = {atom: values.number(self._pieces[p].between(*stretch)) for atom, p in self._chances.items()}
            if self._quantifier.events:
                sums = self._quantifier.circuit.enclose({atom: p or UNIT for atom, p in chances.items()}, 40)
                events.update(zip(self._quantifier.events, sums, strict=True))
            return values.number(self._pieces[self._terms[index]].between(*stretch))
        except UndefinedError as error:
            raise UndefinedError(f"{error} at {_text(part)}") from None

    def value(self, stretch: Stretch, at: Fraction, index: int = 0) -> Value:
        """Of one term's form on the stretch. At an end of it, that is the limit from inside, if there is one."""
        try:
            with flint.ctx.workprec(PRECISION):
                return interval(self.series(stretch, (at, at), 1, (index,))[0][0])
        except Unbounded:
            return self.enclosure(stretch, (at, at), index)


def _text(part: Stretch) -> str:
    return f"the time {decimal_text(sum(part, Fraction(0)) / 2, 6)}"
