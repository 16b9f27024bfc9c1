"""When to decide a claim about a model's own numbers by interval arithmetic, and where to look if it fails.

Z3 knows nothing of `exp`, and an industrial fault tree is too large to write out as a polynomial.
A requirement such as `P(top) < 1e-4` needs neither: a rigorous range settles it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterator, Mapping, Sequence
from fractions import Fraction
from functools import cached_property

from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.space import Space
from ccdproof.core.terms import EVENT, Op, Term, number
from ccdproof.core.walk import comparisons, contains, fold, postorder, variables, with_args
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.proof import Goal
from ccdproof.prover.goals.decisions import Confirm, Decision, T
from ccdproof.reals.interval import UNIT, Interval

_FEW_COMPONENTS = 12
_MANY_SHARED_PARTS = 24
_WORK = 300_000
_Region = Mapping[Term, Interval]


class Numeric:
    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder

    @cached_property
    def _is_about_the_model(self) -> bool:
        """No given event or list, and a range for each open number."""
        model, context = self._encoder.model, self._encoder.context
        if any(name.type.depth for term in context for name in term.free):
            return False
        events = (term for term in postorder(context) if term.op is Op.VAR and term.type.kind == "event")
        return all(e in model.components for e in events) and all(n in model.ranges for n in self._open_numbers)

    @cached_property
    def _open_numbers(self) -> list[Term]:
        return self._encoder.model.open_numbers(self._encoder.context)

    def can_help(self, goal: Goal) -> bool:
        """An identity is for Z3, unless it is of fixed numbers and too tangled to write out."""
        if not self._is_about_the_model or contains((goal.claim,), Op.EMPTY, Op.INDEPENDENT):
            return False
        if not self._encoder.model.components.keys() >= set(variables((goal.claim, *goal.hypotheses), EVENT)):
            return False  # an induction has events of its own
        if goal.claim.op is Op.NOT or all(term.op is not Op.EQ for term in comparisons(goal.claim)):
            return True
        gates = (term for term in postorder((goal.claim, *goal.hypotheses)) if term.type.kind == "event")
        uses = Counter(arg for gate in gates for arg in gate.args)
        return not self._open_numbers and sum(count > 1 for count in uses.values()) > _MANY_SHARED_PARTS

    def comes_first(self, goal: Goal) -> bool:
        """Whether this is likelier to succeed than Z3."""
        terms = [goal.claim, *goal.hypotheses]
        weights = [self._encoder.weight(atom) for atom in self._encoder.model.components_of(terms)]
        return len(weights) > _FEW_COMPONENTS or contains([*terms, *weights], Op.FUNCTION)

    def decide(self, goal: Goal, confirm: Confirm[T] | None) -> Decision[T]:
        from ccdproof.kernel.intervals import by_intervals

        try:
            proof, box, points = by_intervals(self._encoder, goal, _WORK)
        except (UndefinedError, LimitError):
            return Decision()
        if proof:
            return Decision(proof, ("interval arithmetic on a decision diagram, over the whole range of the model",))
        confirmed = map(confirm, self._spaces_near(points, box)) if confirm else ()
        return Decision(counterexample=next((found for found in confirmed if found is not None), None))

    def _spaces_near(self, points: Sequence[_Region], box: _Region) -> Iterator[Space]:
        """The simplest first."""
        encoder = self._encoder
        spans = {name: box.get(name, UNIT) for name in encoder.domain.parameters}
        exact = [
            {name: point[name].low if name in point else span.middle for name, span in spans.items()}
            for point in (*points, {})
        ]
        candidates = (
            tuple(_simpler(point[name], limit, span) for name, span in spans.items())
            for limit in (10, 1000, None)
            for point in exact
        )
        atoms = encoder.model.components_of(encoder.context)
        for values in dict.fromkeys(candidates):
            numbers = dict(zip(spans, map(number, values), strict=True))
            memo = dict(numbers)
            yield Space(numbers, {atom: fold(encoder.weight(atom), with_args, memo) for atom in atoms})


def _simpler(value: Fraction, limit: int | None, span: Interval) -> Fraction:
    """A nearby fraction whose denominator is at most `limit`. The ends of a range are as simple as they need be."""
    near = value.limit_denominator(limit) if limit and value not in (span.low, span.high) else value
    return near if span.holds(near) else value
