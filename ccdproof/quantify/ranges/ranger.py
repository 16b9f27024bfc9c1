"""The range of a quantity over all values of the model's intervals.

A variable that the quantity is monotone in goes to an end of its interval. For the others, branch and
bound narrows the extreme down, as far as a fixed amount of work allows.
"""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from ccdproof.core import build
from ccdproof.core.domain import domain_of
from ccdproof.core.errors import UndefinedError
from ccdproof.core.ground import Grounder
from ccdproof.core.polarity import EITHER, NEITHER, RISES, Polarity, polarities
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term, make
from ccdproof.core.walk import above_events, conjuncts, fold, variables, with_args
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.encoding.product import Product
from ccdproof.quantify.bdd.compile import compile_events
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.quantify.quantifier import Quantifier, Region
from ccdproof.quantify.ranges.box import narrowed
from ccdproof.quantify.ranges.cancel import cancelled
from ccdproof.quantify.ranges.gradient import gradient
from ccdproof.quantify.ranges.minimise import Extreme, at_end, centre_of, minimise, moves_of
from ccdproof.reals.enclose import enclosure
from ccdproof.reals.interval import UNIT, Interval

WORK = 1_500_000  # operations on intervals, for one end of one range
_MOST_NODES_TO_SEARCH = 2_000
_MOST_NODES_TO_SPREAD = 100_000


def _is_conditional(term: Term) -> bool:
    if term.op is not Op.DIV or any(arg.op is not Op.P for arg in term.args):
        return False
    both, condition = (arg.args[0] for arg in term.args)
    return both is condition or (both.op is Op.AND and condition in both.args)


def _as_probability(low: Extreme, high: Extreme) -> tuple[Extreme, Extreme]:
    least = UNIT.low if low.bound is None else max(low.bound, UNIT.low)
    greatest = UNIT.high if high.bound is None else min(high.bound, UNIT.high)
    return low._replace(bound=least), high._replace(bound=greatest)


class Ranger:
    """A range covers the values of the variables at which the term is defined."""

    def __init__(self, quantifier: Quantifier, work: int = WORK, hypotheses: Sequence[Term] | None = None) -> None:
        """A proof gives its `hypotheses`. Without those, each term has the domain that the model gives it."""
        self._hypotheses = hypotheses
        self._quantifier = quantifier
        self._model = quantifier.model
        self._work = work
        self._overall = quantifier.encloser(quantifier.box, 30)
        self._polarities: dict[Term, dict[Term, Polarity]] = {}

    def bounds(self, term: Term) -> tuple[Extreme, Extreme]:
        """The least and the greatest value. Here `tight` says only that the search closed in on a point."""
        box = self.box_of(term)
        if len(box) < len(self._model.open_numbers([term])):
            loose = self._overall.number(term)
            low, high = (Extreme(end, centre_of(box), False) for end in loose or (None, None))
        else:
            moves = self.monotonicity(term)
            ways = [(name, span, moves.get(name, NEITHER)) for name, span in box.items()]
            low = self._minimum(term, {name: at_end(span, way) for name, span, way in ways})
            high = self._minimum(build.neg(term), {name: at_end(span, way.flipped()) for name, span, way in ways})
            high = high._replace(bound=None if high.bound is None else -high.bound)
        return _as_probability(low, high) if _is_conditional(term) else (low, high)

    def box_of(self, term: Term) -> Region:
        """The ranges of the term's numbers, as far as the hypotheses leave them."""
        claims = self._hypotheses
        if claims is None:
            claims = conjuncts(map(Grounder(guarded=True).ground, domain_of(self._model, [term]).claims))
        box = narrowed(self._quantifier.box, claims)
        return {name: box[name] for name in self._model.open_numbers([term]) if name in box}

    def monotonicity(self, term: Term) -> dict[Term, Polarity]:
        """Which ways the term can move as each variable rises, by the chain rule on signs."""
        if not self._overall.number(term):  # a slope says nothing across a pole
            return dict.fromkeys(self._model.open_numbers([term]), EITHER)
        moves: dict[Term, Polarity] = {}
        for leaf, slope in gradient(term).items():
            outer = moves_of(enclosure(self._overall, slope))
            for name, inner in self._through(leaf.args[0]) if leaf.op is Op.P else [(leaf, RISES)]:
                moves[name] = moves.get(name, NEITHER) | outer.through(inner)
        return moves

    def _through(self, event: Term) -> Iterator[tuple[Term, Polarity]]:
        for atom, polarity in self._polarity(event).items():
            for name, slope in gradient(self._quantifier.probabilities[atom]).items():
                yield name, polarity.through(moves_of(enclosure(self._overall, slope)))

    def _polarity(self, event: Term) -> dict[Term, Polarity]:
        """Which ways each open component can move the event; the logic is asked where the gates leave doubt."""
        if event not in self._polarities:
            signs = polarities([event])
            atoms = [
                a for a in self._model.components_of([event]) if variables((self._quantifier.probabilities[a],), NUMBER)
            ]
            found = {atom: EITHER if self._model.states_of(atom) else signs[atom] for atom in atoms}
            for atom in atoms:
                if found[atom] == EITHER and not self._model.states_of(atom):
                    found[atom] = self._logic.polarity(event, atom)
            doubtful = [atom for atom in atoms if found[atom] == EITHER and not self._model.states_of(atom)]
            found |= self._by_value(event, doubtful) if doubtful else {}
            self._polarities[event] = found
        return self._polarities[event]

    def _by_value(self, event: Term, atoms: list[Term]) -> dict[Term, Polarity]:
        """Where logic allows both ways, the ranges may allow only one: rare failures make "exactly one" likelier."""
        circuit = compile_events([event], self._model.states_of, self._quantifier.certain)
        if len(circuit) * len(atoms) > _MOST_NODES_TO_SPREAD:
            return {}
        chances = self._quantifier.chances(circuit.atoms)
        ends = {atom: [circuit.spread({**chances, atom: Interval.point(p)})[0] for p in (1, 0)] for atom in atoms}
        return {atom: moves_of(failed.minus(working)) for atom, (failed, working) in ends.items()}

    @cached_property
    def _logic(self) -> DecisionDiagram:
        quantifier = self._quantifier
        return DecisionDiagram(quantifier.events, self._model.states_of, quantifier.certain)

    @cached_property
    def _product(self) -> Product:
        def weight(atom: Term) -> Term:
            """Held inside [0, 1], as it is wherever monotonicity was judged."""
            p = self._quantifier.probabilities[atom]
            span = enclosure(self._overall, p)
            inside = span is not None and span.low >= 0 and span.high <= 1
            return p if inside else make(Op.MIN, NUMBER, (make(Op.MAX, NUMBER, (p, ZERO)), ONE))

        return Product(weight, self._model.states_of, most_shared_module)

    def _minimum(self, term: Term, box: Region) -> Extreme:
        try:
            if all(span.exact for span in box.values()):
                value = self._quantifier.precisely(term, box)
                return Extreme(value and value.low, box, True)
            loose = self._quantifier.encloser(box, 30).number(term)
        except UndefinedError:  # at an end of the range only, since the whole was enclosed before
            loose = self._overall.number(term)
            return Extreme(loose and loose.low, centre_of(box), False)
        if self._quantifier.events and len(self._quantifier.circuit) > _MOST_NODES_TO_SEARCH:
            return Extreme(loose and loose.low, centre_of(box), False)

        def visit(node: Term, args: list[Term]) -> Term:
            return (
                self._product.probability(node.args[0]) if node.op is Op.P else with_args(node, args) if args else node
            )

        arithmetic = fold(term, visit, {}, above_events)
        found = minimise(cancelled(arithmetic), box, self._work)
        bound = max((b for b in (found.bound, loose and loose.low) if b is not None), default=None)
        return found._replace(bound=bound)
