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
from ccdproof.core.interval import UNIT, Interval
from ccdproof.core.space import Space
from ccdproof.core.terms import CLAIM, FALSE, TRUE, Op, Term, number, truth, variable
from ccdproof.core.walk import above_events, conjuncts, contains, fold, is_comparison, postorder, with_args
from ccdproof.encoding.arithmetic import constant_bounds
from ccdproof.encoding.problem import Encoder

_FEW_COMPONENTS = 12
_MANY_SHARED_PARTS = 24
_WORK = 300_000


def _comparisons(claim: Term) -> list[Term]:
    order = postorder((claim,), children=lambda term: () if is_comparison(term) else term.args)
    return [term for term in order if is_comparison(term)]


class Numeric:
    """`comes_first` where this is likelier to succeed than Z3."""

    def __init__(self, encoder: Encoder, hypotheses: Sequence[Term], claim: Term, comes_first: bool) -> None:
        self._encoder = encoder
        self._claim = claim
        self._hypotheses = hypotheses
        self.comes_first = comes_first

    @staticmethod
    def of(encoder: Encoder, hypotheses: Sequence[Term], claim: Term) -> Numeric | None:
        """None if intervals cannot help."""
        model = encoder.model
        goal = [claim, *hypotheses]
        is_equation = claim.op is not Op.NOT and any(term.op is Op.EQ for term in _comparisons(claim))
        uses = Counter(arg for term in postorder(goal) if term.type.kind == "event" for arg in term.args)
        tangled = sum(count > 1 for count in uses.values()) > _MANY_SHARED_PARTS
        if (is_equation and not tangled) or contains((claim,), Op.INDEPENDENT):
            return None  # an identity is for Z3
        names = model.open_numbers(encoder.context)
        if any(name not in model.ranges for name in names) or (is_equation and names):
            return None
        weights = [encoder.weight(atom) for atom in model.components_of(goal)]
        first = len(weights) > _FEW_COMPONENTS or contains([*goal, *weights], Op.FUNCTION)
        return Numeric(encoder, hypotheses, claim, first)

    def decide(self) -> tuple[bool, Iterable[Space]]:
        """Whether the claim surely holds, or a hypothesis surely fails; if not, the likeliest counterexamples."""
        from ccdproof.analysis.quantify import Quantifier
        from ccdproof.analysis.ranges import Ranger

        model = self._encoder.model
        numeric = [claim for claim in conjuncts(self._hypotheses) if not contains((claim,), Op.EMPTY, Op.INDEPENDENT)]
        quantifier = Quantifier(model, [self._claim, *numeric])
        box = quantifier.box
        self._narrow(box)
        # A counterexample also needs values for the parameters that limit these through other components.
        names = self._encoder.limits.parameters
        centre = {name: Interval.point(box.get(name, UNIT).middle) for name in names}
        ranger = Ranger(quantifier, _WORK)
        points: list[dict[Term, Interval]] = []

        def settle(claim: Term) -> Term:
            verdicts = {}
            for index, comparison in enumerate(_comparisons(claim)):
                low, high = ranger.extremes(build.sub(*comparison.args))
                points.extend(({**centre, **high.point}, {**centre, **low.point}))
                verdict = _settled(comparison.op, low.bound, high.bound)
                verdicts[comparison] = variable(f"#open{index}", CLAIM) if verdict is None else truth(verdict)
            return fold(claim, build.simplify, verdicts)

        try:
            if settle(self._claim) is TRUE or FALSE in map(settle, numeric):
                return True, []
        except (UndefinedError, LimitError):
            return False, []
        candidates = [
            tuple(_simpler(point[name].low, limit, box.get(name, UNIT)) for name in names)
            for limit in (10, 1000, None)
            for point in (*points, centre)
        ]
        numbers = (dict(zip(names, map(number, values), strict=True)) for values in dict.fromkeys(candidates))
        return False, map(self._space, numbers)

    def _narrow(self, box: dict[Term, Interval]) -> None:
        """Use the hypotheses that bound a parameter, or a component's probability, by a constant."""

        def visit(term: Term, args: list[Term]) -> Term:
            if term.op is Op.P and term.args[0].op is Op.VAR:
                return self._encoder.weight(term.args[0])
            return with_args(term, args) if args else term

        plain = (fold(claim, visit, {}, above_events) for claim in conjuncts(self._hypotheses))
        for name, (low, high) in constant_bounds(plain).items():
            if span := box.get(name):
                low, high = (
                    max(span.low, span.low if low is None else low),
                    min(span.high, span.high if high is None else high),
                )
                box[name] = Interval(low, high) if low <= high else span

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
