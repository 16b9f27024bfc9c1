"""The probability of each outcome of one module."""

from __future__ import annotations

import contextlib
from collections.abc import Collection
from fractions import Fraction
from functools import cache, cached_property

from ccdproof.core import build
from ccdproof.core.basis import Basis
from ccdproof.core.dynamics import on_standby
from ccdproof.core.enclosures import Source, enclosed
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import Grounder
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, Term, make
from ccdproof.core.walk import variables
from ccdproof.quantify.dynamic.automaton import Automaton
from ccdproof.quantify.dynamic.chain import Chain, Kind, chain_of
from ccdproof.quantify.dynamic.lumping import lumped
from ccdproof.quantify.dynamic.modules import Module
from ccdproof.quantify.dynamic.paths import sums_over_paths
from ccdproof.quantify.dynamic.poles import by_poles
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.interval import Interval

_QUICK_WORK = 150_000  # operations by poles that take no longer than NumPy does to load
_WORK_FOR_A_TICK = 0.02  # in the same operations, for each node
_MOST_UNSEEN = 8  # observed events of an unfinished chain, any combination of which may occur
_PRECISION = 256


class Solution:
    """With `every_outcome`, those of probability 0 count too, as they do in claims about sets."""

    def __init__(self, model: Basis, module: Module, relays: Collection[Term], *, every_outcome: bool) -> None:
        self.module = module
        ground = Grounder().ground

        def number(term: Term) -> Term:
            """The chain drops what a plain 0 or 1 rules out."""
            value = ground(term)
            return make(Op.ADD, NUMBER, (value, ZERO)) if every_outcome and value in (ZERO, ONE) else value

        self.components = variables([*module.observed, *(gate.term for gate in module.gates)], EVENT)
        self.time, standby = ZERO, on_standby(module.gates)
        rates: dict[Term, tuple[Term, Term]] = {}
        at_start: dict[Term, Term] = {}
        for component in self.components:
            if component in relays:  # only a dependency fails one, in any outcome
                continue
            if lifetime := model.components[component].exponential:
                rate, self.time = number(lifetime[0]), ground(lifetime[1])
                dormancy = ground(model.dormancy[component]) if component in standby else ONE
                factors = [factor for factor in (dormancy, rate) if factor is not ONE] or [ONE]
                rates[component] = (ZERO if ZERO in factors else build.apply(Op.MUL, NUMBER, factors), rate)
            else:
                at_start[component] = number(model.components[component].probability)
        gates = tuple(
            gate if gate.probability is ONE else gate._replace(probability=number(gate.probability))
            for gate in module.gates
        )
        hot = {component for component, (asleep, awake) in rates.items() if asleep is awake} | {*at_start, *relays}
        automaton = Automaton(module._replace(gates=gates), at_start, hot)
        self.chances = (*at_start.values(), *(gate.probability for gate in gates))
        self.not_negative = tuple(dict.fromkeys((self.time, *(rate for pair in rates.values() for rate in pair))))
        self._values = Encloser(precision=_PRECISION)
        self.chain = chain_of(automaton, {automaton.index[c]: pair for c, pair in rates.items()}, cache(self._exposure))

    @cached_property
    def _lumped(self) -> Chain:
        """It has the probabilities of `chain`, which alone tells which outcomes there are."""
        return lumped(self.chain) if self.chain.has(Kind.CHOICE) and not self.chain.has(Kind.UNEXPLORED) else self.chain

    @cached_property
    def _determinate(self) -> Chain:
        from ccdproof.quantify.dynamic.closed_forms import without_choices

        return without_choices(self._lumped)

    @property
    def has_choices(self) -> bool:
        return self._lumped.has(Kind.CHOICE)

    def _exposure(self, rate: Term) -> float:
        value = self._values.number(build.mul(rate, self.time))
        return float(min(value.high, Fraction(10**100))) if value else 1.0

    @property
    def open_numbers(self) -> list[Term]:
        return variables([*self.chances, *self.not_negative], NUMBER)

    @property
    def outcomes(self) -> list[int]:
        """All that can occur; if the chain is unfinished, all that might."""
        if not self.chain.has(Kind.UNEXPLORED):
            return self.chain.outcomes
        if len(self.module.observed) > _MOST_UNSEEN:
            raise LimitError("it is too large to solve, or even to bound")
        return list(range(2 ** len(self.module.observed)))

    def in_closed_form(self) -> dict[int, Term]:
        from ccdproof.quantify.dynamic.closed_forms import closed_forms

        return dict.fromkeys(self.outcomes, ZERO) | closed_forms(self._determinate, self.time)

    def over_paths(self) -> dict[int, Term]:
        """What `in_closed_form` gives, in terms that can be enclosed over any range of rates."""
        return dict.fromkeys(self.outcomes, ZERO) | sums_over_paths(self._determinate, self.time)

    def enclosed(self, name: str) -> dict[int, Term]:
        """Numbers that are known only by their enclosures. It must have no open number."""
        return {outcome: enclosed(*span, Source.MODULE, f"P({name})") for outcome, span in self._enclosures().items()}

    def _enclosures(self) -> dict[int, Interval]:
        """Solved at fractions near the true numbers. The two chains can be run as one until they differ in a step,
        and `drift` bounds the chance that they ever do."""
        chain = self._lumped
        spans = {term: self._span(term) for term in (self.time, *self.not_negative, *chain.numbers(Kind.CHANCE))}
        values = {term: span.low for term, span in spans.items()}
        rates, time = [spans[rate] for rate in chain.numbers(Kind.TIMED)], spans[self.time]
        drift = len(self.components) * sum((rate.times(time).width for rate in rates), Fraction(0))
        drift += len(self.chances) * sum(spans[chance].width for chance in chain.numbers(Kind.CHANCE))
        found = None
        if not chain.has(Kind.CHOICE) and not chain.has(Kind.UNEXPLORED):
            ticks = len(self.components) * max((rate.high for rate in rates), default=0) * time.high
            with contextlib.suppress(LimitError):
                work = _QUICK_WORK + int(min(ticks, Fraction(10**9)) * _WORK_FOR_A_TICK * (500 + len(chain.nodes)))
                found = dict.fromkeys(self.outcomes, Interval.point(0)) | by_poles(chain, values, time.low, work)
        if found is None:
            from ccdproof.quantify.dynamic.uniformisation import by_uniformisation

            found = by_uniformisation(chain, self.outcomes, values, time.low)
        return {outcome: span.plus(Interval(-drift, drift)).clipped() for outcome, span in found.items()}

    def _span(self, term: Term) -> Interval:
        span = self._values.number(term)
        if span is None or span.low < 0:
            raise LimitError("one of its rates or probabilities cannot be told from 0")
        return span
