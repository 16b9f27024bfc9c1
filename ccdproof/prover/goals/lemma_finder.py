"""Suggests the small lemmas through which the kernel proves a large polynomial identity.

Z3 multiplies polynomials out, which is hopeless for a product of many sums. So parts that agree at a
random point are proved equal from the leaves up, each lemma with the parts that its two sides share
as variables, and are then one term.
"""

from __future__ import annotations

import heapq
import random

from ccdproof.core.terms import ONE, ZERO, Op, Term
from ccdproof.core.walk import fold
from ccdproof.encoding.polynomials import integer_exponent

_PRIME = 2**61 - 1
_LEFT, _RIGHT, _BOTH = 1, 2, 3


def _is_polynomial(term: Term) -> bool:
    return term.op in (Op.ADD, Op.MUL, Op.NEG, Op.CONST) or (integer_exponent(term) or 0) > 0


class LemmaFinder:
    def __init__(self) -> None:
        self._rng = random.Random(0)
        self._representatives: dict[tuple[int, int], Term] = {}
        self._prints: dict[Term, int] = {}
        self._heights: dict[Term, int] = {}
        self._leaves: dict[Term, int] = {}
        self._leaf_count = 0
        self._partial_leaves = 0
        self.twin(ZERO)
        self.twin(ONE)

    def twin(self, term: Term) -> Term:
        if term not in self._prints:
            self._describe(term)
        return self._representatives.setdefault(self._class_of(term), term)

    def _class_of(self, node: Term) -> tuple[int, int]:
        """`y + 1/x - 1/x` is the polynomial `y`, but must not stand for it where nothing guards `1/x`."""
        return self._prints[node], self._leaves[node] & self._partial_leaves

    def _describe(self, node: Term) -> None:
        if not _is_polynomial(node):
            self._prints[node], self._heights[node] = self._rng.randrange(_PRIME), 0
            self._leaves[node] = 1 << self._leaf_count
            self._leaf_count += 1
            if node.op not in (Op.VAR, Op.P):
                self._partial_leaves |= self._leaves[node]
            return
        self._prints[node] = _fingerprint(node, [self._prints[arg] for arg in node.args])
        height = leaves = 0
        for arg in node.args:
            height, leaves = max(height, self._heights[arg]), leaves | self._leaves[arg]
        self._heights[node], self._leaves[node] = height + 1, leaves

    def shared_parts(self, left: Term, right: Term) -> dict[Term, None] | None:
        if self._prints[left] != self._prints[right]:
            return None
        opened: set[Term] = set()
        while True:
            frontier = self._frontier(left, right, opened)
            prints = {term: self._rng.randrange(_PRIME) for term in frontier}
            if fold(left, _fingerprint, prints) == fold(right, _fingerprint, prints):
                return frontier
            # The variables hide a relation between the shared parts; look inside some of them.
            if not (culprits := self._entangled(frontier)):
                return None
            opened.update(culprits)

    def _frontier(self, left: Term, right: Term, opened: set[Term]) -> dict[Term, None]:
        """The highest parts that both sides share, and whatever is not a polynomial."""
        sides = {left: _LEFT}
        sides[right] = sides.get(right, 0) | _RIGHT
        heap = [(-self._heights[term], index, term) for index, term in enumerate(sides)]
        heapq.heapify(heap)
        frontier: dict[Term, None] = {}
        while heap:
            term = heapq.heappop(heap)[2]
            shared = sides[term] == _BOTH and self._leaves[term] and term not in opened
            if shared or not self._heights[term]:
                frontier[term] = None
                continue
            for arg in term.args:
                if arg not in sides:
                    heapq.heappush(heap, (-self._heights[arg], len(sides), arg))
                sides[arg] = sides.get(arg, 0) | sides[term]
        return frontier

    def _entangled(self, frontier: dict[Term, None]) -> list[Term]:
        seen = twice = 0
        for term in frontier:
            twice |= seen & self._leaves[term]
            seen |= self._leaves[term]
        compound = [term for term in frontier if self._heights[term]]
        candidates = [term for term in compound if self._leaves[term] & twice] or compound
        tallest = max((self._heights[term] for term in candidates), default=0)
        return [term for term in candidates if self._heights[term] == tallest]


def _fingerprint(term: Term, parts: list[int]) -> int:
    if term.op is Op.CONST:
        numerator, denominator = term.value.as_integer_ratio()
        return int(numerator * pow(denominator, _PRIME - 2, _PRIME) % _PRIME) if denominator > 1 else numerator % _PRIME
    if term.op is Op.ADD:
        return sum(parts) % _PRIME
    if term.op is Op.NEG:
        return -parts[0] % _PRIME
    if term.op is Op.POW:
        return pow(parts[0], parts[1], _PRIME)
    product = 1
    for part in parts:
        product = product * part % _PRIME
    return product
