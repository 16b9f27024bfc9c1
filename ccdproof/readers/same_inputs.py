"""When two inputs of dynamic gates are one. Spare gates share a spare only if they have the same term for it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from functools import lru_cache

from ccdproof.core import build
from ccdproof.core.dynamics import GATES, SPARE, DynamicGate
from ccdproof.core.terms import EVENT, Op, Term, fresh_variable
from ccdproof.core.walk import postorder, substitute


def as_first_written(gates: Iterable[DynamicGate], kind: str, inputs: Sequence[Term]) -> list[Term]:
    """The inputs of a new gate, each in the form in which a dynamic gate first had it."""
    if kind not in GATES or not any(written.args for written in inputs):
        return list(inputs)
    gates = list(gates)
    for earlier in (gate.term.args for gate in gates if gate.kind == kind):
        if len(earlier) == len(inputs) and all(map(_are_the_same, earlier, inputs)):
            return list(earlier)
    known = dict.fromkeys(arg for gate in gates if gate.kind in GATES for arg in gate.term.args if arg.args)
    found = []
    for written in inputs:
        # What has one atom, such as `a or a`, may be just that atom.
        candidates = _atoms(written) if len(_atoms(written)) == 1 else known
        found.append(next((other for other in candidates if _are_the_same(other, written)), written))
        known[found[-1]] = None
    spare_gates = [gate.term.args for gate in gates if gate.kind == SPARE]
    if kind == SPARE and tuple(found) not in spare_gates and any(units[0] is found[0] for units in spare_gates):
        found[0] = inputs[0]  # two gates cannot share a primary, so each keeps its own
    distinct = list(dict.fromkeys(found))
    # A spare is of no use a second time. In any other gate, each position has a meaning.
    return distinct if kind == SPARE or len(distinct) == len(inputs) else list(inputs)


@lru_cache(maxsize=4096)
def _atoms(event: Term) -> frozenset[Term]:
    """The components and dynamic gates that its static gates are over."""
    parts = postorder((event,), children=lambda part: () if part.op is Op.DYNAMIC else part.args)
    return frozenset(part for part in parts if part.op in (Op.VAR, Op.DYNAMIC))


def _are_the_same(a: Term, b: Term) -> bool:
    """They have the same atoms, and are the same function of them."""
    if a is b or _atoms(a) != _atoms(b):
        return a is b
    from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram

    difference = substitute(build.differ(a, b), {atom: fresh_variable("atom", EVENT) for atom in _atoms(a)})
    return DecisionDiagram([difference], lambda _: ()).outcome_in(difference) is None
