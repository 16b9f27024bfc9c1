"""A counterexample as a finite space, and the script that has Coq compute the statement's falsity in it."""

from __future__ import annotations

import itertools
import math
from fractions import Fraction

from ccdproof.certificates.expressions import CALL, Text, numeral, written_out
from ccdproof.certificates.statement import Printed
from ccdproof.core.errors import LimitError
from ccdproof.core.model import Study
from ccdproof.core.results import Binding, Counterexample
from ccdproof.core.terms import CHOICE, INTEGER, NUMBER, Term, Type

_MOST_OUTCOMES = 4096
_Rows = list[tuple[Fraction, tuple[str, ...]]]  # each outcome's weight, and what occurs in it


def refutation(printed: Printed, model: Study, example: Counterexample) -> str:
    if not example.exact:
        raise LimitError("the counterexample has irrational values")
    rows = _rows(example, model)
    events: dict[str, int] = {}

    def value(type_: Type, binding: Binding) -> Text:
        if not isinstance(binding, str):
            return written_out([value(type_.element, item) for item in binding])
        if type_ == INTEGER:
            return Text(f"({binding})%Z")
        if type_ in (NUMBER, CHOICE):
            return numeral(Fraction(binding)) if type_ == NUMBER else Text(binding)
        return Text(f"(occurs {events.setdefault(binding, len(events))}%nat)")

    values = [value(term.type, _binding(term, printed, example, rows)).within(CALL) for term in printed.variables]
    depth = (len(rows) - 1).bit_length()
    scale = math.lcm(*(weight.denominator for weight, _ in rows))
    padded = rows + [(Fraction(0), rows[0][1])] * (2**depth - len(rows))  # a copy makes no new combination possible
    cells = []
    for weight, occurring in padded:
        numbers = written_out([Text(str(events[name])) for name in occurring if name in events])
        cells.append(f"({numeral(weight * scale).text}%N, {numbers.text}%nat)")
    return (
        f"Definition rows : table row {depth} :=\n  {_table(cells)}.\n\n"
        f"Lemma total : has_weight {depth} rows.\nProof. compute_it. Qed.\n\n"
        "Theorem certificate : ~ statement.\nProof.\n"
        "  pose (Ω := tabulated rows total).\n"
        "  pose (occurs := numbered rows : nat -> @outcome Ω -> bool).\n"
        f"  intro claimed; refute Ω ({' '.join(['claimed Ω', *values])}).\nQed."
    )


def _binding(variable: Term, printed: Printed, example: Counterexample, rows: _Rows) -> Binding:
    if variable.value in example.bindings:
        return example.bindings[variable.value]
    if variable.type != NUMBER:
        return str(variable.value)
    # A component without a probability has a variable for it, which the counterexample does not name.
    event = next((event.value for event, chance in printed.chances.items() if chance is variable), None)
    return str(sum(weight for weight, occurring in rows if event in occurring))


def _rows(example: Counterexample, model: Study) -> _Rows:
    if example.outcomes is not None:
        count, rows = len(example.outcomes), ((Fraction(row.weight), row.occurs) for row in example.outcomes)
    else:
        units = _units(example.probabilities or {}, model)
        count = math.prod(map(len, units))
        rows = (
            (math.prod((weight for weight, _ in states), start=Fraction(1)), sum((names for _, names in states), ()))
            for states in itertools.product(*units)
        )
    if count > _MOST_OUTCOMES:
        raise LimitError(f"the counterexample's space has more than {_MOST_OUTCOMES:,} outcomes")
    return list(rows)


def _units(probabilities: dict[str, str], model: Study) -> list[_Rows]:
    """The ways that each independent event, or each multi-state component, can turn out."""
    states = {event.value: [state.value for state in model.states_of(event)] for event in model.components}
    units = []
    for name, text in probabilities.items():
        if not states.get(name):
            units.append([(Fraction(text), (name,)), (1 - Fraction(text), ())])
        elif name == states[name][0]:
            units.append([(Fraction(probabilities[state]), (state,)) for state in states[name]])
    return units


def _table(cells: list[str]) -> str:
    half = len(cells) // 2
    between = ",\n   " if half > 1 else ", "
    return f"({_table(cells[:half])}{between}{_table(cells[half:])})" if half else cells[0]
