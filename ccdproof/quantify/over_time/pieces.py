"""Cuts a stretch of time at a term's jumps and corners, such as those of proof tests.

Only a `floor`, a comparison, `abs`, `min` or `max` of what is a + b t, with fractions a and b, is found exactly. Any
other stays in the term, and is closed in on by halving.
"""

from __future__ import annotations

import bisect
import math
from collections.abc import Generator
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import ZERO, Op, Term, number, truth
from ccdproof.core.walk import above_events, is_comparison, recurse

MOST_PIECES = 100_000
_Line = tuple[Fraction, Fraction]  # a + b t


class _Cut(Exception):
    def __init__(self, at: Fraction) -> None:
        self.at = at


class Piecewise:
    """Strictly between two neighbouring `cuts`, the term equals one of `forms`."""

    def __init__(self, term: Term, time: Term, start: Fraction, end: Fraction) -> None:
        self._term, self._time = term, time
        self.cuts, self.forms = [start], list[Term]()
        pending = [end]
        while pending:
            try:
                self.forms.append(_Stretch(time, self.cuts[-1], pending[-1]).form_of(term))
            except _Cut as cut:
                pending.append(cut.at)
                continue
            self.cuts.append(pending.pop())
            if len(self.forms) > MOST_PIECES:
                raise LimitError(f"it has more than {MOST_PIECES:,} jumps")

    def between(self, start: Fraction, end: Fraction) -> Term:
        """Its form on a stretch that has no cut inside, or at one instant."""
        index = bisect.bisect_right(self.cuts, start) - 1
        if start == end == self.cuts[index]:
            return _Stretch(self._time, start, end).form_of(self._term)
        return self.forms[index]


class _Stretch:
    def __init__(self, time: Term, start: Fraction, end: Fraction) -> None:
        self._start, self._end = start, end
        self._lines: dict[Term, _Line | None] = {time: (Fraction(0), Fraction(1))}

    def form_of(self, term: Term) -> Term:
        """Raises `_Cut` if it has more than one."""
        return recurse(self._step, term, {})

    def _step(self, term: Term) -> Generator[Term, Term, Term]:
        if term.op is Op.IF and (condition := (yield term.args[0])).op is Op.CONST:
            return (yield term.args[1 if condition.value else 2])
        args = []
        for arg in above_events(term):
            args.append((yield arg))
        node = build.simplify(term, args) if args else term
        if node.op is Op.FUNCTION and node.value == "floor" and (line := self._line(args[0])):
            return number(self._floor(line))
        if is_comparison(node) and (sign := self._sign(build.sub(*args))) is not None:
            return truth(sign == 0 if node.op is Op.EQ else sign < 0 if node.op is Op.LT else sign <= 0)
        if node.op is Op.ABS and (sign := self._sign(args[0])) is not None:
            return args[0] if sign >= 0 else build.neg(args[0])
        if node.op in (Op.MIN, Op.MAX) and all(map(self._line, args)):
            best = args[0]
            for arg in args[1:]:
                best = arg if self._sign(build.sub(arg, best)) == (1 if node.op is Op.MAX else -1) else best
            return best
        return node

    def _floor(self, line: _Line) -> int:
        offset, slope = line
        low, high = sorted(offset + slope * at for at in (self._start, self._end))
        if high > math.floor(low) + 1:
            crossing = max(math.floor((low + high) / 2), math.floor(low) + 1)
            raise _Cut((crossing - offset) / slope)
        return math.floor(low)

    def _sign(self, term: Term) -> int | None:
        if (line := self._line(term)) is None:
            return None
        offset, slope = line
        first, last = (offset + slope * at for at in (self._start, self._end))
        if first * last < 0:
            raise _Cut(-offset / slope)
        return (first + last > 0) - (first + last < 0)

    def _line(self, term: Term) -> _Line | None:
        return recurse(_as_a_line, term, self._lines)


def _as_a_line(term: Term) -> Generator[Term, _Line | None, _Line | None]:
    if term.op is Op.CONST:
        return term.value, Fraction(0)
    if term.op not in (Op.ADD, Op.NEG, Op.MUL, Op.DIV):
        return None
    lines = []
    for arg in term.args:
        if (line := (yield arg)) is None:
            return None
        lines.append(line)
    if term.op is Op.ADD:
        return sum((a for a, _ in lines), ZERO.value), sum((b for _, b in lines), ZERO.value)
    if term.op is Op.NEG:
        return -lines[0][0], -lines[0][1]
    (a, b), *others = lines
    for c, d in others:
        if (b and d) or (term.op is Op.DIV and (d or not c)):
            return None
        a, b = (a / c, b / c) if term.op is Op.DIV else (a * c, a * d + b * c)
    return a, b
