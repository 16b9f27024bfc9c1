"""A failure-mode table: what each component's failure does to each event, and how much it matters."""

from __future__ import annotations

import contextlib
import itertools
from collections.abc import Mapping
from fractions import Fraction
from typing import Literal

from oxidd.util import DDMemoryError

from ccdproof.analysis.fussell_vesely import unions_with
from ccdproof.analysis.subject import Subject, require_fixed
from ccdproof.core import build
from ccdproof.core.model import Study
from ccdproof.core.places import InputError
from ccdproof.core.polarity import EITHER, FALLS, RISES, Polarity
from ccdproof.core.results import FailureMode, Importance
from ccdproof.core.terms import EVENT, Term, truth
from ccdproof.core.walk import fold
from ccdproof.evaluator.sample_space import members
from ccdproof.quantify.bdd.circuit import HARDWARE_DIGITS, SURE_DIGITS, Circuit
from ccdproof.quantify.bdd.compile import by_modules, circuit_of_roots
from ccdproof.quantify.bdd.manager import TooLarge
from ccdproof.reals.interval import Interval
from ccdproof.workers import current

_DIGITS = 80
_CANCELLED = Fraction(1, 10**50)
_CANCELLED_IN_HARDWARE = Fraction(1, 10**8)
_LARGEST_FOR_A_DIAGRAM = 200_000  # nodes; above that, Z3 tells whether a failure can bring an event about


def importance(model: Study, events: Mapping[str, Term], *, with_cut_sets: bool = True) -> dict[str, Importance]:
    """Without cut sets there is no Fussell-Vesely measure, which is by far the dearest."""
    subject = Subject(model, events)
    require_fixed(subject.model, list(subject.events.values()), "importance")
    for module in subject.model.solved.keys() & subject.chances.keys():
        if subject.chances[module].width * 10**9 > subject.chances[module].high > _CANCELLED:
            raise InputError(
                f"importance needs one value for the dynamic module '{module.value}', which has only bounds"
            )
    tables = {}
    for name, event in subject.events.items():
        current.report(f"importance for {name}")
        tables[name] = _table(subject, event, with_cut_sets)
    return tables


def _table(subject: Subject, event: Term, with_cut_sets: bool) -> Importance:
    model = subject.model
    diagrams = by_modules([event], model.states_of, subject.certain)
    circuit = circuit_of_roots(diagrams, model.states_of)
    digits, cancelled = (HARDWARE_DIGITS, _CANCELLED_IN_HARDWARE) if circuit.is_large else (_DIGITS, _CANCELLED)
    total = circuit.enclose(subject.chances, digits)[0].middle
    swept = circuit.conditionals(subject.chances, digits)
    atoms = [a for a in model.components_of([event]) if a not in subject.certain and model.states_of(a)[:1] != (a,)]
    shares = unions_with(subject, event, diagrams, len(circuit), atoms) if with_cut_sets else {}
    del diagrams  # which may be most of the memory
    single_causes = circuit.single_causes() | _single_states(subject, event, atoms)
    modes = []
    for atom in atoms:
        failed, working, birnbaum = swept.get(atom, (total, total, Fraction(0)))
        # Where the sweep's subtraction left nothing, only a direct sum can tell 0 from tiny.
        if model.states_of(atom) or (atom in swept and min(failed, working) <= total * cancelled):
            failed, working = (_given(circuit, subject, atom, way, digits) for way in (True, False))
            birnbaum = failed - working if abs(failed - working) > failed * cancelled else Fraction(0)
        p = subject.chances[atom].middle
        modes.append(
            FailureMode(
                atom.value,
                p,
                "alone" if atom in single_causes else _effect(subject, circuit, event, atom, birnbaum),
                birnbaum,
                birnbaum * p / total if total else None,
                shares[atom] / total if total and shares else None,
                failed / total if total else None,
                (total / working if working else float("inf")) if total else None,
            )
        )
    modes.sort(key=lambda mode: (-(mode.criticality or 0), -mode.birnbaum))
    notes = list(subject.notes)
    if with_cut_sets and atoms and total and not shares:
        notes.append("Fussell-Vesely is left out: the diagram is too large to unite each component's cut sets")
    if circuit.is_large and any(not mode.birnbaum and mode.effect != "none" for mode in modes):
        notes.append(
            f"a Birnbaum measure below about 1e-{HARDWARE_DIGITS - SURE_DIGITS} of the probability is shown as 0"
        )
    return Importance(total, tuple(modes), tuple(notes))


def _single_states(subject: Subject, event: Term, atoms: list[Term]) -> set[Term]:
    """The failed states that alone bring the event about; none if it holds at rest."""
    states_of = subject.model.states_of
    states = list(filter(states_of, atoms))
    at_rest = {states_of(state)[0] for state in states} | {atom for atom, value in subject.certain.items() if value}
    outcomes = [frozenset(at_rest - {states_of(state)[0]} | {state}) for state in states]
    holds, *each = members(event, [frozenset(at_rest), *outcomes]) if states else [True]
    return set() if holds else set(itertools.compress(states, each))


def _effect(
    subject: Subject, circuit: Circuit, event: Term, atom: Term, birnbaum: Fraction
) -> Literal["with others", "prevents", "none"]:
    """The Birnbaum measure or the gates mostly settle it."""
    is_a_state, polarity = bool(subject.model.states_of(atom)), subject.polarities(event).get(atom, EITHER)
    if not is_a_state and atom not in circuit.tested:
        return "none"
    if birnbaum > 0 and not is_a_state:
        return "with others"
    if is_a_state or polarity is EITHER or not (birnbaum or circuit.is_large):
        polarity = _exact_polarity(subject, event, atom, len(circuit) <= _LARGEST_FOR_A_DIAGRAM)
    return "with others" if RISES in polarity else "prevents" if FALLS in polarity else "none"


def _exact_polarity(subject: Subject, event: Term, atom: Term, may_fit: bool) -> Polarity:
    if may_fit:
        with contextlib.suppress(DDMemoryError, TooLarge):
            return subject.diagram(event).polarity(event, atom)
    from ccdproof.smt.logic import Logic

    states, forms = subject.model.states_of(atom), []
    for occurs in (True, False):
        values = subject.certain | dict.fromkeys(states, False) | dict.fromkeys(states[:1], not occurs) | {atom: occurs}
        forms.append(fold(event, build.simplify, {part: truth(value, EVENT) for part, value in values.items()}))
    logic = Logic(forms, subject.model.states_of)
    return Polarity.of(rises=logic.possible(forms[:1], forms[1:]), falls=logic.possible(forms[1:], forms[:1]))


def _given(circuit: Circuit, subject: Subject, atom: Term, occurs: bool, digits: int) -> Fraction:
    """The event's probability if the component is in this failed state, or if it is not."""
    chances = {**subject.chances, atom: Interval.point(occurs)}
    others = [state for state in subject.model.states_of(atom) if state is not atom]
    if occurs:
        chances |= dict.fromkeys(others, Interval.point(0))
    elif others and not any(chances[state].high for state in others):
        chances[others[0]] = Interval.point(1)
    # The circuit uses only the ratios of a component's states, so the others need no scaling.
    return circuit.enclose(chances, digits)[0].middle
