"""Decides claims about a model's own numbers by interval arithmetic. Trusted.

Z3 knows nothing of `exp`, and an industrial fault tree is too large to write out as a polynomial.
A requirement such as `P(top) < 1e-4` needs neither: a rigorous range settles it.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Sequence
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.interval import Interval
from ccdproof.core.space import Space
from ccdproof.core.terms import CLAIM, NUMBER, Op, Term, number, truth, variable
from ccdproof.core.walk import contains, fold, postorder, with_args
from ccdproof.encoding.problem import Encoder

_FEW_COMPONENTS = 12
_MANY_SHARED_PARTS = 24
_WORK = 300_000


def _is_comparison(term: Term) -> bool:
    return term.op in (Op.EQ, Op.LT, Op.LE) and term.args[0].type == NUMBER


class Numeric:
    """`comes_first` where this is likelier to succeed than Z3."""

    def __init__(
        self, encoder: Encoder, claim: Term, comparisons: list[Term], names: list[Term], comes_first: bool
    ) -> None:
        self._encoder = encoder
        self._claim = claim
        self._comparisons = comparisons
        self._names = names
        self.comes_first = comes_first

    @staticmethod
    def of(encoder: Encoder, hypotheses: Sequence[Term], claim: Term) -> Numeric | None:
        """None if intervals cannot help."""
        model = encoder.model
        order = list(postorder((claim,), children=lambda term: () if _is_comparison(term) else term.args))
        comparisons = [term for term in order if _is_comparison(term)]
        goal = [claim, *hypotheses]
        is_equation = claim.op is not Op.NOT and any(term.op is Op.EQ for term in comparisons)
        uses = Counter(arg for term in postorder(goal) if term.type.kind == "event" for arg in term.args)
        tangled = sum(count > 1 for count in uses.values()) > _MANY_SHARED_PARTS
        if (is_equation and not tangled) or contains((claim,), Op.INDEPENDENT):
            return None  # an identity is for Z3
        names = model.open_numbers(encoder.context)
        if any(name not in model.ranges for name in names) or (is_equation and names):
            return None
        weights = [encoder.weight(atom) for atom in model.components_of(goal)]
        first = len(weights) > _FEW_COMPONENTS or contains([*goal, *weights], Op.FUNCTION)
        return Numeric(encoder, claim, comparisons, names, first)

    def decide(self) -> tuple[bool, Iterable[Space]]:
        """Whether the claim surely holds everywhere and, if not, the spaces where it is likeliest to fail."""
        from ccdproof.analysis.quantify import Quantifier
        from ccdproof.analysis.ranges import Ranger

        model = self._encoder.model
        quantifier = Quantifier(model, [self._claim])
        centre = {name: Interval.point(quantifier.box[name].middle) for name in self._names}
        points, verdicts = [], {}
        try:
            ranger = Ranger(quantifier, _WORK, where_defined=False)
            for index, comparison in enumerate(self._comparisons):
                low, high = ranger.extremes(build.sub(*comparison.args))
                points += [{**centre, **high.point}, {**centre, **low.point}]
                verdict = _settled(comparison.op, low.bound, high.bound)
                verdicts[comparison] = variable(f"#open{index}", CLAIM) if verdict is None else truth(verdict)
        except (UndefinedError, LimitError):
            return False, []
        if fold(self._claim, build.simplify, verdicts) is truth(True):
            return True, []
        candidates = [
            tuple(_simpler(point[name].low, limit, quantifier.box[name]) for name in self._names)
            for limit in (10, 1000, None)
            for point in (*points, centre)
        ]
        numbers = (dict(zip(self._names, map(number, values), strict=True)) for values in dict.fromkeys(candidates))
        return False, map(self._space, numbers)

    def _space(self, numbers: dict[Term, Term]) -> Space:
        encoder, memo = self._encoder, dict(numbers)
        atoms = encoder.model.components_of(encoder.context)
        return Space(numbers, {atom: fold(encoder.weight(atom), with_args, memo) for atom in atoms})


def _settled(op: Op, low: Fraction | None, high: Fraction | None) -> bool | None:
    """The truth of `x op 0` for every x between the bounds."""
    if low is not None and (low > 0 or (op is Op.LT and low == 0)):
        return False
    if high is not None and high < 0:
        return op is not Op.EQ
    return True if high == 0 and (op is Op.LE or (op is Op.EQ and low == 0)) else None


def _simpler(value: Fraction, limit: int | None, span: Interval) -> Fraction:
    """A nearby fraction whose denominator is at most `limit`. The ends of a range are as simple as they need be."""
    near = value.limit_denominator(limit) if limit and value not in (span.low, span.high) else value
    return near if span.holds(near) else value
