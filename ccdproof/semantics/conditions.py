"""Refuses numbers that make no model. It follows what a value is made of, however that was named or nested."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.conditions import ROUNDING_OF_SHARES, Condition, Note, Rule, Site
from ccdproof.core.deviates import not_negative
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.ground import OpenCondition
from ccdproof.core.guards import Partial, demands
from ccdproof.core.terms import ONE, ZERO, Op, Term
from ccdproof.core.walk import above_events, postorder
from ccdproof.reals.enclose import Value
from ccdproof.reals.numerals import decimal_text
from ccdproof.reals.signs import Undecided
from ccdproof.semantics.laws import margins
from ccdproof.semantics.meanings import Meanings
from ccdproof.semantics.spelling import definition_of
from ccdproof.semantics.values import NO_VALUE

_BELOW, _ABOVE = -1, 1


class Validator:
    """A number that is left open is refused only if none of its values will do; the domain sees to the others."""

    def __init__(self, meanings: Meanings) -> None:
        self._meanings = meanings
        self._values = meanings.values
        self._deviates = {term.value: law for term, law in meanings.model.deviates.items()}
        self._evaluated: set[Term] = set()
        self._reached: set[Term] = set()

    def require(self, condition: Condition) -> None:
        rule, written, subject, site = condition
        settled = self._meanings.settled(written)
        self._require_parts(settled, site)
        term = self._meanings.expanded(settled)
        if _uses_events(term):
            if rule in (Rule.RESULT, Rule.FREQUENCY):
                return
            raise site.error("this value cannot depend on events; use 'let' or 'measure' for that")
        if rule is Rule.RESULT:
            return
        value = self._enclosure(term, site)
        # A law's arguments have been checked; to show that its value is exactly 0 or 1 could take very long.
        is_a_law = bool(value) and definition_of(settled).op is Op.LAW and self._values.is_fixed(term)
        if problem := None if is_a_law and rule is Rule.PROBABILITY else self._problem(rule, term, subject, site):
            raise site.error(problem)

    def require_size(self, written: Term) -> None:
        """A theorem may speak of what has no value, but not of a number that is too large to compute."""
        for part in postorder((self._meanings.settled(written),)):
            if part.op is Op.POW and part in self._meanings.sites:
                self._evaluate(part, self._meanings.sites[part], (LimitError,))

    def worded(self, note: Note) -> Note | None:
        """The note with its numbers in it; None if it does not apply, or one of those is not known."""
        if self._values.truth(self._meanings(note.when)) is False:
            return None
        words = []
        for word in note.words:
            if isinstance(word, Term):
                value = self._values.known(self._meanings(word))
                if value is None:
                    return None
                word = decimal_text(value.middle, 6) if value.has_digits(6) else _span(*value)
            words.append(word)
        return Note(note.place, tuple(words), note.topic)

    def _problem(self, rule: Rule, term: Term, subject: str, site: Site) -> str | None:
        def is_outside(limit: Term, side: int) -> bool:
            low, high = self._meanings.ranges.get(term, (term, term))
            return self._is_outside(high if side == _BELOW else low, limit, side, subject, site)

        if rule in (Rule.NOT_NEGATIVE, Rule.FREQUENCY) and is_outside(ZERO, _BELOW):
            return f"{subject} is negative"
        if rule is Rule.PROBABILITY and (is_outside(ZERO, _BELOW) or is_outside(ONE, _ABOVE)):
            amount = self._amount(term)
            return f"{subject} is {f'{amount}, ' if amount else ''}outside [0, 1]"
        is_a_sum = rule in (Rule.AT_MOST_ONE, Rule.EXACTLY_ONE)
        if is_a_sum and (is_outside(ONE, _ABOVE) or (rule is Rule.EXACTLY_ONE and is_outside(ONE, _BELOW))):
            return f"{subject} must sum to 1, but sum to {self._amount(term) or 'something else'}"
        total = self._values.known(term) if rule is Rule.ABOUT_ONE else None
        if total and abs(total.middle - 1) > ROUNDING_OF_SHARES + total.width:
            return f"{subject} must sum to 1"
        return None

    def _require_parts(self, settled: Term, site: Site) -> None:
        """A branch that may not be taken need have no value, but a law in it must still make sense."""
        for part in postorder((settled,), self._evaluated, self._surely_evaluated):
            self._evaluated.add(part)
            self._require_arguments(part, site, only_fixed=False)
            if part.op in (Op.LAW, Op.POW, Op.FUNCTION) or demands(part):
                self._evaluate(part, self._meanings.sites.get(part, site), (UndefinedError, LimitError))
        for part in postorder((settled,), self._reached):
            self._reached.add(part)
            if part not in self._evaluated:
                self._require_arguments(part, site, only_fixed=True)

    def _surely_evaluated(self, term: Term) -> Sequence[Term]:
        if term.op is Op.MAP:
            return term.args[1:2]
        if term.op is not Op.IF:
            return term.args
        holds = self._meanings.truth_over_ranges(term.args[0])
        return term.args[:1] if holds is None else (term.args[0], term.args[1 if holds else 2])

    def _require_arguments(self, part: Term, outer: Site, *, only_fixed: bool) -> None:
        """Of a law, or of an uncertain number's distribution."""
        if part.op is Op.LAW:
            site = self._meanings.sites.get(part, outer)
            wanted = [(m.problem, m.term, site.of_operand(m.position)) for m in margins(part.value, part.args)]
        elif part.op is Op.PARAM and part.value in self._deviates:
            kind, args = self._deviates[part.value]
            site = self._meanings.sites.get(part, outer)
            limits = not_negative(kind, list(map(self._meanings.settled, args)))
            wanted = [(f"in this {kind}, {what} is negative", term, site) for what, term in limits]
        else:
            return
        for problem, settled, site in wanted:
            term = self._meanings.expanded(settled)
            if term.free or _uses_events(term) or (only_fixed and not self._is_fixed(term)):
                continue
            value = self._enclosure(term, site)
            has_a_negative_end = part.op is Op.LAW and term.op is Op.VAR and value is not None and value.low < 0
            if has_a_negative_end or self._is_outside(term, ZERO, _BELOW, "this argument", site):
                raise site.error(problem)

    def _is_fixed(self, term: Term) -> bool:
        try:
            return self._values.is_fixed(term) and self._values.enclosure(term) is not None
        except NO_VALUE:
            return False

    def _evaluate(self, settled: Term, site: Site, faults: tuple[type[Exception], ...]) -> None:
        try:
            self._values.enclosure(self._meanings.expanded(settled))
        except faults as error:
            raise site.error(str(error)) from None
        except OpenCondition:
            if any(demand.kind is Partial.EXTREME for demand in demands(settled)):
                name = "min" if settled.op is Op.MIN else "max"
                raise site.error(f"{name} needs at least one number, and there may be none here") from None
        except NO_VALUE:
            return

    def _enclosure(self, term: Term, site: Site) -> Value:
        try:
            return self._values.enclosure(term)
        except (UndefinedError, LimitError) as error:
            raise site.error(str(error)) from None
        except OpenCondition:
            raise site.error("which list this value uses cannot depend on an open parameter") from None

    def _is_outside(self, term: Term, limit: Term, side: int, subject: str, site: Site) -> bool:
        """Whether the term surely lies on that side of the limit. For a fixed number the answer is exact."""
        value = self._enclosure(term, site)
        if value and (value.low >= limit.value if side == _BELOW else value.high <= limit.value):
            return False
        if not self._values.is_fixed(term):
            return value is not None and not value.holds(limit.value)
        try:
            return self._values.sign(build.sub(term, limit)) == side
        except (UndefinedError, LimitError) as error:
            raise site.error(str(error)) from None
        except Undecided:
            problem = f"is too close to {limit} to tell on which side it lies" if value else "may have no value"
            raise site.error(f"{subject} {problem}; write it in a simpler form") from None

    def _amount(self, term: Term) -> str | None:
        """The value for a message, unless rounding would hide what is wrong with it."""
        value = self._values.known(term)
        text = decimal_text(value.middle, 12) if value and value.has_digits(12) else None
        return None if text == "1" else text


def _uses_events(term: Term) -> bool:
    return any(part.op in (Op.P, Op.EMPTY, Op.INDEPENDENT) for part in postorder((term,), children=above_events))


def _span(low: Fraction, high: Fraction) -> str:
    return f"{decimal_text(low, 6)} to {decimal_text(high, 6)}"
