"""The plain way to prove that a path equals its product form: Z3 on the sum over all outcomes.

Usage: python -m benchmarks.baseline EVENTS
"""

from __future__ import annotations

import itertools
import sys

import z3


def main(size: int) -> int:
    """Boxes of two events each, on OR and AND gates in turn, taking the exits NO and YES in turn."""
    p = z3.Reals([f"p{index}" for index in range(size)])
    boxes = [(index // 2 % 2 == 0, index, index + 1) for index in range(0, size, 2)]
    weights = [
        z3.Product([p[index] if occurs else 1 - p[index] for index, occurs in enumerate(outcome)])
        for outcome in itertools.product((False, True), repeat=size)
        if all((outcome[a] or outcome[b]) if is_or else not (outcome[a] and outcome[b]) for is_or, a, b in boxes)
    ]
    factors = [1 - (1 - p[a]) * (1 - p[b]) if is_or else 1 - p[a] * p[b] for is_or, a, b in boxes]
    solver = z3.SolverFor("QF_NRA")
    solver.add(z3.Sum(weights) != z3.Product(factors), *(z3.And(x >= 0, x <= 1) for x in p))
    return 0 if solver.check() == z3.unsat else 1


if __name__ == "__main__":
    sys.exit(main(int(sys.argv[1])))
