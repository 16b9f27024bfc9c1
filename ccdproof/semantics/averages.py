"""The value of an average or a peak, from a study in which its parameter varies."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.conditions import ROUNDING_OF_SHARES, Rule
from ccdproof.core.enclosures import Source, enclosed
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.model import Study
from ccdproof.core.names import setting_name
from ccdproof.core.polarity import EITHER, FALLS, Polarity
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term, number
from ccdproof.core.walk import contains, fold, postorder, variables
from ccdproof.encoding.normal_form import Polynomial
from ccdproof.quantify.dynamic.entry import Need, in_static_form
from ccdproof.quantify.over_time.course import Course
from ccdproof.quantify.over_time.summaries import mean, supremum
from ccdproof.quantify.quantifier import Quantifier
from ccdproof.reals.interval import Interval
from ccdproof.reals.numerals import decimal_text
from ccdproof.semantics.dependence import numbers_behind
from ccdproof.semantics.laws import margins
from ccdproof.semantics.meanings import Meanings
from ccdproof.semantics.values import Values

FEWEST_DIGITS = 6
_ROUGHLY = Fraction(1, 2)  # only the sign of a shortfall matters
_SLACK = number(Fraction(1, 10**12))  # so that a margin which is 0 all along is soon seen not to fall short
_Point = dict[Term, Term]  # a value for each open number


class Margin(NamedTuple):
    """What must be 0 or more all along, or the model would be refused at some value of the time."""

    term: Term
    problem: str


_Margins = frozenset[Margin]


class Summary(NamedTuple):
    """`study` holds what the `body` needs, with the variable `time` in place of the parameter, and its range."""

    name: str
    study: Study
    body: Term
    margins: Sequence[Margin]
    time: Term
    start: Fraction
    end: Fraction

    def value(self, text: str) -> tuple[Term, bool]:
        """And whether it has its fewest digits. Raises `UndefinedError` or `LimitError` if there is none to give.

        With numbers in ranges, it is known at the two corners where it is least and greatest, and bounded elsewhere.
        """
        corners = self._corners()
        spans = [self._at(corner) for corner in corners]
        term = enclosed(spans[0].low, spans[-1].high, Source.SUMMARY, text)
        for corner, span in zip(corners, spans, strict=True):
            if corner:
                is_there = build.all_of(build.eq(name, value) for name, value in corner.items())
                term = build.choose(is_there, enclosed(*span, Source.SUMMARY, text), term)
        return term, all(span.has_digits(FEWEST_DIGITS) or span.holds(0) for span in spans)

    def _corners(self) -> list[_Point]:
        """Where it is least and where it is greatest, since at every instant the body is."""
        numbers = variables(numbers_behind(self.study, [self.body]), NUMBER)
        names = [name for name in numbers if name is not self.time]
        if not names:
            return [{}]
        unbounded = [name for name in names if name not in self.study.ranges]
        moves = dict.fromkeys(unbounded, EITHER) or self._monotonicity(names)
        for name in (setting_name(name) for name in names if moves.get(name) is EITHER):
            raise LimitError(f"it needs one value for '{name}'; give it with --set {name}=VALUE")
        ends = {name: self.study.ranges[name][:: -1 if moves.get(name) is FALLS else 1] for name in names}
        return [{name: pair[side] for name, pair in ends.items()} for side in (0, 1)]

    def _monotonicity(self, names: list[Term]) -> dict[Term, Polarity]:
        from ccdproof.quantify.ranges.ranger import Ranger

        try:
            body = Grounder().ground(self.body)
        except OpenCondition:
            return dict.fromkeys(names, EITHER)
        if contains((body,), Op.EMPTY, Op.INDEPENDENT):
            return dict.fromkeys(names, EITHER)
        static, (body,), _ = in_static_form(self.study, [body], Need.FORMULA)
        return Ranger(Quantifier(static, [body])).monotonicity(body)

    def _at(self, point: _Point) -> Interval:
        course = self._course(self.body, point)
        for margin in (*self.margins, *self._margins_of_states()):
            self._require(margin, point)
        value = mean(course) if self.name == "average" else supremum(course).value
        return value.rounded(64)

    def _course(self, term: Term, point: _Point) -> Course:
        study, terms = self.study.with_values(point, [term]) if point else (self.study, [term])
        return Course(study, terms, self.time, self.start, self.end)

    def _margins_of_states(self) -> Iterator[Margin]:
        """That each probability lies in [0, 1] is watched as it is integrated."""
        for first, total in self.study.unit_sums.items():
            excess = build.sub(total, ONE)
            if Polynomial.of(Grounder().ground(excess)).coefficients:
                for side in (excess, build.neg(excess)):
                    yield Margin(side, f"the states of '{first.owner}' do not sum to 1")

    def _require(self, margin: Margin, point: _Point) -> None:
        if self.time not in variables((margin.term,), NUMBER):
            return
        if (plainly := Values(self.study.ranges).known(margin.term)) and plainly.low >= 0:
            return
        worst = supremum(self._course(build.neg(build.add(margin.term, _SLACK)), point), tolerance=_ROUGHLY)
        if worst.value.low > 0:
            raise UndefinedError(f"{margin.problem} at the time {decimal_text(worst.at, 6)}")


def margins_of(meanings: Meanings, written: Sequence[Term]) -> list[Margin]:
    """Of the terms' conditions, ranges and laws; a law's only where the `if`s around it lead to it."""

    def visit(term: Term, inner: list[_Margins]) -> _Margins:
        if term.op is Op.IF:
            condition = meanings.expanded(term.args[0])
            then = (m._replace(term=build.choose(condition, m.term, ZERO)) for m in inner[1])
            otherwise = (m._replace(term=build.choose(condition, ZERO, m.term)) for m in inner[2])
            return inner[0].union(then, otherwise)
        if term.op is Op.BESIDE:
            return inner[0]
        own = margins(term.value, term.args) if term.op is Op.LAW and not term.free else ()
        return frozenset(Margin(meanings.expanded(m.term), m.problem) for m in own).union(*inner)

    memo: dict[Term, _Margins] = {}
    found = frozenset().union(*(fold(meanings.settled(term), visit, memo) for term in written))
    found |= {
        Margin(meanings.expanded(width), f"the range of '{x.owner}' is empty") for x, width in meanings.widths.items()
    }
    found |= set(_margins_of_conditions(meanings, written))
    return sorted((margin for margin in found if not margin.term.free), key=lambda margin: margin.problem)


def _margins_of_conditions(meanings: Meanings, written: Sequence[Term]) -> Iterator[Margin]:
    """The model's conditions on the terms' own numbers. Those on other components say nothing of this average."""
    model, own, parts = meanings.model, set(written), set(postorder(written))
    shares = {share for component in model.components.values() for share in component.made_from}
    inputs = own & (shares | {gate.probability for gate in model.dynamic})
    for rule, term, subject, _ in meanings.model.conditions:
        if rule in (Rule.NOT_NEGATIVE, Rule.FREQUENCY) and term in parts:
            yield Margin(meanings(term), f"{subject} is negative")
        elif rule is Rule.PROBABILITY and term in inputs:
            for side in (meanings(term), build.complement(meanings(term))):
                yield Margin(side, f"{subject} is outside [0, 1]")
        elif rule is Rule.ABOUT_ONE and term.op is Op.ADD and own.issuperset(term.args):
            excess = build.sub(meanings(term), ONE)
            for side in (excess, build.neg(excess)):
                yield Margin(build.add(side, number(ROUNDING_OF_SHARES)), f"{subject} do not sum to 1")
