"""From values of a problem's variables back to a probability space. The evaluator checks the result."""

from __future__ import annotations

import itertools
from collections.abc import Callable

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.overlaps import shortened
from ccdproof.core.space import Occurring, Space
from ccdproof.core.support import bit_positions, one_state_each
from ccdproof.core.terms import ALWAYS, FALSE, NUMBER, ONE, TRUE, ZERO, Op, Term
from ccdproof.core.walk import fold, variables
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.outcomes import Coordinates
from ccdproof.encoding.problem import Problem
from ccdproof.encoding.sets import SetClaims
from ccdproof.evaluator.sample_space import holds_in
from ccdproof.smt.session import Turn

MAX_OUTCOMES = 1 << 14
Table = dict[Occurring, Term]


def space_of(problem: Problem, values: dict[Term, Term], definitions: dict[Term, Term]) -> Space:
    """A variable that has neither a value nor a definition does not matter, and is 0."""
    encoder = problem.encoder
    memo = dict(values)

    def visit(term: Term, args: list[Term]) -> Term:
        return ZERO if term.op is Op.VAR else build.simplify(term, args)

    for name, definition in definitions.items():
        memo.pop(name, None)
        memo[name] = fold(definition, visit, memo)

    def value(term: Term) -> Term:
        return fold(term, visit, memo)

    listed = variables((*problem.goal[0], problem.goal[1]), NUMBER)
    numbers = {name: value(name) for name in (*encoder.domain.parameters, *listed)}
    probabilities = {atom: value(encoder.weight(atom)) for atom in problem.independent_atoms}
    sets = problem.sets
    barred = [event for event in sets.barrable if values.get(sets.flags[event]) is TRUE] if sets else []
    witnesses = _witnesses(sets, values, encoder) if sets else []
    if not problem.joints and not barred:
        return Space(numbers, probabilities, None, tuple(witnesses))
    is_of_sets_alone = sets and sets.barrable and not problem.weighed_sets
    table = {witnesses[0]: ONE} if is_of_sets_alone else _weighted_outcomes(problem, probabilities, value)
    units = encoder.supports.units(encoder.components)
    # An outcome that lists none of a component's states has it in the first.
    for witness in witnesses:
        table.setdefault(witness | {u[0] for u in units if len(u) > 1 and witness.isdisjoint(u)}, ZERO)
    _span_components(table, units, barred)
    return Space(numbers, {}, table)


def _witnesses(sets: SetClaims, values: dict[Term, Term], encoder: Encoder) -> list[Occurring]:
    """The outcomes that must exist, in a solver's model."""
    if sets.barrable:
        return [
            frozenset(atom for atom, copy in copies.items() if values.get(copy) is ALWAYS)
            for needed, copies in sets.witnesses
            if needed is TRUE or values.get(needed.args[0]) is not TRUE
        ]
    states_of = encoder.model.states_of
    events = (shortened(event, states_of) for event, flag in sets.flags.items() if flag is FALSE)
    questions = ([event, *one_state_each((event,), states_of)] for event in events)
    models = (encoder.session.ask(question, Turn(wants_model=True)).values for question in questions)
    return [frozenset(atom for atom, value in model.items() if value is ALWAYS) for model in models]


def _weighted_outcomes(problem: Problem, probabilities: dict[Term, Term], value: Callable[[Term], Term]) -> Table:
    tables = [
        {occurring(joint, outcome): value(weight) for outcome, weight in joint.weights.items()}
        for joint in problem.joints.values()
    ]
    for unit in dict.fromkeys(problem.encoder.model.states_of(atom) or (atom,) for atom in probabilities):
        tables.append({frozenset((atom,)): probabilities[atom] for atom in unit})
        if len(unit) == 1:
            tables[-1][frozenset()] = build.complement(probabilities[unit[0]])
    product: Table = {frozenset(): ONE}
    for table in tables:
        product = {
            left | right: build.apply(Op.MUL, NUMBER, (a, b))
            for left, a in product.items()
            for right, b in table.items()
            if b is not ZERO
        }
        _require_listable(len(product))
    return product


def occurring(joint: Coordinates, outcome: int) -> Occurring:
    return frozenset(joint.atoms[index] for index in bit_positions(outcome))


def _span_components(table: Table, units: list[tuple[Term, ...]], barred: list[Term]) -> None:
    """Add an outcome of weight 0 for each combination of components that has none."""
    atoms = frozenset(itertools.chain(*units))
    present = {outcome & atoms for outcome in table}
    for pick in itertools.product(*[unit if len(unit) > 1 else (None, *unit) for unit in units]):
        combination = frozenset(filter(None, pick))
        if combination not in present:
            options = (outcome - atoms | combination for outcome in table)
            fitting = next((o for o in options if not any(holds_in(event, o) for event in barred)), combination)
            table[fitting] = ZERO
            _require_listable(len(table))


def _require_listable(count: int) -> None:
    if count > MAX_OUTCOMES:
        raise LimitError(f"a counterexample would have more than {MAX_OUTCOMES:,} outcomes")
