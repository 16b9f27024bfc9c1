"""A failure-mode table: what each component's failure does to each event, and how much it matters."""

from __future__ import annotations

from collections.abc import Mapping
from fractions import Fraction

from oxidd.bcdd import BCDDFunction

from ccdproof.analysis.primes import Primes
from ccdproof.analysis.subject import Subject, require_fixed
from ccdproof.core.model import Model
from ccdproof.core.places import InputError
from ccdproof.core.polarity import FALLS, RISES
from ccdproof.core.results import FailureMode, Importance
from ccdproof.core.terms import Term
from ccdproof.quantify.bdd.circuit import HARDWARE_DIGITS, Circuit
from ccdproof.quantify.bdd.compile import circuit_of, compile_events
from ccdproof.reals.interval import Interval
from ccdproof.workers import current

_DIGITS = 80
_CANCELLED = Fraction(1, 10**50)
# Fussell-Vesely takes a diagram for each component; past this many nodes times components it is left out.
MOST_WORK = 5_000_000


def importance(model: Model, events: Mapping[str, Term], *, with_cut_sets: bool = True) -> dict[str, Importance]:
    """Without cut sets there is no Fussell-Vesely measure, which is by far the dearest."""
    subject = Subject(model, events)
    require_fixed(subject.model, list(subject.events.values()), "importance")
    for module in subject.model.solved.keys() & subject.chances.keys():
        if subject.chances[module].width * 10**9 > subject.chances[module].high > _CANCELLED:
            raise InputError(
                f"importance needs one value for the dynamic module '{module.value}', which has only bounds"
            )
    primes = Primes(subject.diagram) if with_cut_sets else None
    tables = {}
    for name, event in subject.events.items():
        current.report(f"importance for {name}")
        tables[name] = _table(subject, primes, event)
    return tables


def _table(subject: Subject, primes: Primes | None, event: Term) -> Importance:
    model, diagram = subject.model, subject.diagram
    circuit = compile_events([event], model.states_of, subject.certain)
    total = circuit.enclose(subject.chances, _DIGITS)[0].middle
    swept = circuit.conditionals(subject.chances, 0, _DIGITS)
    atoms = [a for a in model.components_of([event]) if a not in subject.certain and model.states_of(a)[:1] != (a,)]
    shares = _fussell_vesely(subject, primes, event, atoms) if primes else {}
    single_causes, coherent = diagram.single_causes(event), diagram.is_coherent(event)
    modes = []
    for atom in atoms:
        failed, working, birnbaum = swept.get(atom, (total, total, Fraction(0)))
        # Where the sweep's subtraction left nothing, only a direct sum can tell 0 from tiny.
        if model.states_of(atom) or min(failed, working) <= total * _CANCELLED:
            failed, working = (_given(circuit, subject, atom, way) for way in (True, False))
            birnbaum = failed - working if abs(failed - working) > failed * _CANCELLED else Fraction(0)
        surely_rises = coherent and birnbaum > 0 and not model.states_of(atom)
        polarity = RISES if surely_rises else diagram.polarity(event, atom)
        causes, prevents = RISES in polarity, FALLS in polarity
        alone, p = atom in single_causes, subject.chances[atom].middle
        modes.append(
            FailureMode(
                atom.value,
                p,
                "alone" if alone else "with others" if causes else "prevents" if prevents else "none",
                birnbaum,
                birnbaum * p / total if total else None,
                shares[atom] / total if total and shares else None,
                failed / total if total else None,
                (total / working if working else float("inf")) if total else None,
            )
        )
    modes.sort(key=lambda mode: (-(mode.criticality or 0), -mode.birnbaum))
    notes = list(subject.notes)
    if primes and atoms and total and not shares:
        notes.append("Fussell-Vesely is left out: the diagram is too large to unite each component's cut sets")
    return Importance(total, tuple(modes), tuple(notes))


def _given(circuit: Circuit, subject: Subject, atom: Term, occurs: bool) -> Fraction:
    """The event's probability if the component is in this failed state, or if it is not."""
    chances = {**subject.chances, atom: Interval.point(occurs)}
    others = [state for state in subject.model.states_of(atom) if state is not atom]
    if occurs:
        chances |= dict.fromkeys(others, Interval.point(0))
    elif others and not any(chances[state].high for state in others):
        chances[others[0]] = Interval.point(1)
    # The circuit uses only the ratios of a component's states, so the others need no scaling.
    return circuit.enclose(chances, _DIGITS)[0].middle


def _fussell_vesely(subject: Subject, primes: Primes, event: Term, atoms: list[Term]) -> dict[Term, Fraction]:
    """The probability that some minimal cut set with the component in it occurs."""
    diagram = subject.diagram
    function = diagram.functions[event]
    if function.node_count() * len(atoms) > MOST_WORK:
        return {}
    family = primes.of(function | ~diagram.valid)
    if len(primes.reachable(family)) * len(atoms) > MOST_WORK:
        return {}
    shares = dict.fromkeys(atoms, Fraction(0))
    by_unit: dict[tuple[Term, ...], list[Term]] = {}
    for atom in filter(diagram.levels.__contains__, atoms):
        by_unit.setdefault(subject.model.states_of(atom), []).append(atom)
    for states, members in by_unit.items():
        # A set does not need a state if the component might as well be working.
        working = function | ~diagram.valid
        for state in states[1:]:
            working = diagram.given(working, state, False)
        needing = primes.not_implying(family, working) if states else family
        unions = primes.unions(needing, [2 * diagram.levels[atom] for atom in members])
        shares |= {atom: _probability(subject, union) for atom, union in zip(members, unions, strict=True)}
    return shares


def _probability(subject: Subject, function: BCDDFunction) -> Fraction:
    """The diagram has a variable for each failed state. With the odds against the working state as their
    odds, and outcomes with two of them ruled out, the states come out in the right proportions."""
    diagram, chances = subject.diagram, dict(subject.chances)
    for working, *failed in diagram.units:
        base = max(chances[working].middle, _CANCELLED)
        chances |= {state: Interval.point(chances[state].middle / (chances[state].middle + base)) for state in failed}
    circuit = circuit_of(diagram.diagrams, [function & diagram.valid, diagram.valid], lambda _: ())
    inside, valid = circuit.enclose(chances, HARDWARE_DIGITS)
    return inside.middle / valid.middle
