"""What a written term means, once the parameters that do not vary are filled in.

First it is *settled*: it becomes what the reader would have made of it, had its fixed numbers been written as
literals. Dead branches go, lists are written out, and averages get their values. Then its laws give way to their
formulas. No other code says that a branch is dead.
"""

from __future__ import annotations

from collections.abc import Callable, Generator, Mapping, Sequence

from ccdproof.core import build, picking
from ccdproof.core.arithmetic import minus, plus, times
from ccdproof.core.conditions import Site
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import ON_LISTS_AND_INTEGERS, Grounder
from ccdproof.core.guards import always_has_a_value, guard
from ccdproof.core.lifetimes import Law, Lifetime, exponential_of
from ccdproof.core.model import Model
from ccdproof.core.places import InputError
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Role, Term, make, number, variable
from ccdproof.core.walk import fold, recurse, with_args
from ccdproof.semantics.dependence import parameters_behind
from ccdproof.semantics.laws import FORMULAS
from ccdproof.semantics.spelling import Speller, definition_of, is_plain
from ccdproof.semantics.values import NO_VALUE, Values

_MOST_WRITTEN_OUT = 20_000  # elements of lists; longer ones are left to the engines, and all in them counts as used
_Steps = Generator[Term, Term, Term]


class Meanings:
    """`varying` has a variable for each parameter that is not filled in, and `summarise` values an average or a peak.

    `ranges` and `sites` gather those of the settled terms.
    """

    def __init__(self, model: Model, varying: Mapping[Term, Term], summarise: Callable[[Term], Term]) -> None:
        self.model = model
        self.varying = varying
        self.ranges: dict[Term, tuple[Term, Term]] = {}
        self.widths: dict[Term, Term] = {}  # of the ranges that move, by the variable for a place in one
        self.sites: dict[Term, Site] = {}
        self.stale: set[Term] = set()  # the values of summaries that would change with what varies
        self.values = Values(self.ranges, self.stale)
        self._summarise = summarise
        self._moving = {*varying, *(summary.args[1] for summary in model.averages_and_peaks)}
        self._room = _MOST_WRITTEN_OUT
        self._settled = dict(varying)
        self._valued: dict[Term, bool] = {}
        self.expanded = Speller(self._formula, for_theorems=False)
        self._expanded_in_full = Speller(self._formula, for_theorems=True)

    def __call__(self, term: Term) -> Term:
        return term if is_plain(term) else self.expanded(self.settled(term))

    def in_a_theorem(self, term: Term) -> Term:
        return self._expanded_in_full(self.settled(term))

    def settled(self, term: Term) -> Term:
        self._room = _MOST_WRITTEN_OUT
        return recurse(self._step, term, self._settled)

    def lifetime(self, probability: Term) -> Lifetime | None:
        """The law that a written probability follows, whether it is called by name or its formula is written out."""
        term = definition_of(self.settled(probability))
        if term.op is Op.LAW:
            return Lifetime(term.value, tuple(map(self.expanded, term.args)))
        arguments = exponential_of(self.expanded(term))
        return Lifetime(Law.EXPONENTIAL, arguments) if arguments else None

    def truth_over_ranges(self, settled: Term) -> bool | None:
        """Of a claim, if it is the same wherever the numbers lie in their ranges."""
        claim = self.expanded(settled)
        if (holds := self.values.truth(claim)) is not None:
            return holds
        value = self.values.known(claim)
        return bool(value.low) if value and value.exact else None

    def _formula(self, term: Term, args: Sequence[Term]) -> Term:
        try:
            return FORMULAS[term.value](*args)
        except LimitError as error:
            site = self.sites.get(term)
            raise site.error(str(error)) if site else InputError(str(error)) from None

    def _step(self, term: Term) -> _Steps:
        if term in self.model.ranges:
            return (yield from self._in_its_range(term))
        if not term.args or is_plain(term):
            return term
        if term.op is Op.SUMMARY:
            return self._summarise(term)
        settled = yield from self._compound(term)
        if site := self.model.sites.get(term):
            self.sites.setdefault(settled, site)
        return settled

    def _compound(self, term: Term) -> _Steps:
        if term.op is Op.IF:
            condition = yield term.args[0]
            if (holds := self.values.truth(self.expanded(condition))) is not None:
                taken = yield term.args[1 if holds else 2]
                return taken if self._has_a_value(condition) else make(Op.IF, term.type, (condition, taken, taken))
        if term.op is Op.MAP and (source := (yield term.args[1])).op is Op.LIST and len(source.args) <= self._room:
            self._room -= len(source.args)
            return (yield from self._written_out(term, source))
        args = []
        for arg in term.args:
            args.append((yield arg))
        try:
            return self._computed(term, args)
        except LimitError:  # which is for whatever needs its value to say
            return with_args(term, args)

    def _written_out(self, comprehension: Term, source: Term) -> _Steps:
        element, _, body = comprehension.args
        items = []
        for member in source.args:
            own = fold(body, _substituted, {element: member}, lambda part: part.args if element in part.free else ())
            items.append((yield own))
        if comprehension.value:  # the bodies are lists, to be joined
            if any(item.op is not Op.LIST for item in items):
                return with_args(comprehension, (element, source, (yield body)))
            items = [part for item in items for part in item.args]
        return self._alone_if_possible(picking.taken_from(source, build.list_of(items, comprehension.type)))

    def _computed(self, term: Term, args: list[Term]) -> Term:
        op = term.op
        if op is Op.NOT:
            return build.negate(args[0])
        if op is Op.WHOLE and args[0].op not in (Op.VAR, Op.BOUND, Op.COLUMN):
            return args[0]
        if op in ON_LISTS_AND_INTEGERS:
            literal = [self._as_a_literal(arg) for arg in args]
            if op is Op.RANGE and _is_long(*literal):
                return with_args(term, args)
            return self._alone_if_possible(picking.picked(op, term.type, literal, term.value))
        if op is Op.BESIDE:
            return self._alone_if_possible(with_args(term, args))
        if op is Op.BOX:
            return self._alone_if_possible(picking.box(*args))
        if op in (Op.ATLEAST, Op.EXACTLY):
            return picking.vote(op, self._as_a_literal(args[0]), build.flatten(args[1:]))
        return term if tuple(args) == term.args else build.apply(op, term.type, args, term.value)

    def _alone_if_possible(self, picked: Term) -> Term:
        """What `picking` passed over may have a value after all, now that its parameters are known."""
        if picked.op is Op.LIST and picked.args:
            return build.list_of([self._alone_if_possible(picked.args[0]), *picked.args[1:]], picked.type)
        return picked.args[0] if picked.op is Op.BESIDE and self._has_a_value(picked.args[1]) else picked

    def _as_a_literal(self, term: Term) -> Term:
        value = self.values.fraction(self.expanded(term)) if term.type == NUMBER else None
        return number(value) if value is not None and self._has_a_value(term) else term

    def _has_a_value(self, settled: Term) -> bool:
        if settled not in self._valued:
            by_form = always_has_a_value(settled)
            self._valued[settled] = by_form or bool(self.values.truth(guard(self._expanded_in_full(settled))))
        return self._valued[settled]

    def _in_its_range(self, name: Term) -> _Steps:
        """A range of one number is that number. In one that moves with the time, a number keeps its place."""
        written, site = self.model.ranges[name], self.model.sites[name]
        low, high = (yield written[0]), (yield written[1])
        depends_on = parameters_behind(self.model, written)
        is_fixed = depends_on.isdisjoint(self.varying)
        if self._is_a_point(self.expanded(low), self.expanded(high), site) if is_fixed else low is high:
            value = low
        elif depends_on.isdisjoint(self._moving):
            ground = Grounder().ground
            self.ranges[name] = (ground(self.expanded(low)), ground(self.expanded(high)))
            return name
        else:
            owner = name.owner or name.value
            place = variable(f"place of {owner} in its range", NUMBER, Role.PLACE, owner)
            self.ranges[place] = (ZERO, ONE)
            self.widths[place] = width = minus(high, low)
            # As a size, it is plainly not negative. An average sees to it that the ends never change places.
            value = plus(low, times(place, width if is_fixed else build.apply(Op.ABS, NUMBER, (width,))))
        return value if name.role is Role.CHANCE else make(Op.PARAM, NUMBER, (value,), name.value)

    def _is_a_point(self, low: Term, high: Term, site: Site) -> bool:
        try:
            are_fixed = self.values.is_fixed(low) and self.values.is_fixed(high)
            bottom, top = (self.values.enclosure(end) if are_fixed else None for end in (low, high))
        except NO_VALUE:
            bottom = top = None
        if bottom is None or top is None:
            raise site.error("the ends of a range must be fixed numbers")
        if bottom.low > top.high:
            raise site.error("this range is empty: its low end is above its high end")
        if low is high or (bottom.exact and bottom == top):
            return True
        if bottom.high > top.low:
            raise site.error("the ends of this range are too close to tell which is lower")
        return False


def _is_long(start: Term, stop: Term) -> bool:
    return start.op is stop.op is Op.CONST and stop.value - start.value > _MOST_WRITTEN_OUT


def _substituted(term: Term, args: Sequence[Term]) -> Term:
    """For a walk that does not go into every term."""
    return with_args(term, args) if args else term
