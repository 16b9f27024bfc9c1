"""Refuses the dynamic modules that are no Markov chain of the kind that `quantify/dynamic/` solves."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.basis import Basis, Component
from ccdproof.core.conditions import Note
from ccdproof.core.dynamics import DEPENDENCY, SPARE, DynamicGate, on_standby, wakers
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import Grounder
from ccdproof.core.lifetimes import Law
from ccdproof.core.places import InputError
from ccdproof.core.terms import EVENT, NUMBER, ONE, Op, Term
from ccdproof.core.walk import postorder, variables
from ccdproof.encoding.normal_form import Polynomial
from ccdproof.quantify.dynamic.modules import grouped

_LAW_OR_PLAIN = "exponential(rate, t), or a plain probability of having failed from the start"


def idle_standby(study: Basis) -> list[Note]:
    spares = wakers(study.dynamic)
    return [
        Note(study.components[event].place, (f"'{event.value}' is in no spare gate, so it is never on standby",))
        for event in study.dormancy
        if event not in spares
    ]


def require_solvable(study: Basis) -> list[Note]:
    """Returns warnings of what it reads in a way that may not have been meant."""
    primaries: dict[Term, DynamicGate] = {}
    for gate in (gate for gate in study.dynamic if gate.kind == SPARE):
        if (first := primaries.setdefault(gate.term.args[0], gate)) is not gate:
            raise InputError(f"this spare gate has the same primary as that at {first.place}", gate.place)
    of_time = _parameters_in([component.lifetime.time for component in study.components.values() if component.lifetime])
    standby, notes = on_standby(study.dynamic), []
    for _, gates in grouped(study.dynamic):
        if any(gate.kind != DEPENDENCY for gate in gates):  # else no order matters, and any law will do
            notes += _Module(study, gates, standby, of_time).checked()
    return notes


class _Module:
    """Each component is exponential in one and the same time, or has failed from the start or never does."""

    def __init__(self, study: Basis, gates: Sequence[DynamicGate], standby: set[Term], of_time: set[Term]) -> None:
        self._study = study
        self._gates = gates
        self._standby = standby
        self._of_time = of_time
        self._first: tuple[Term, Term] | None = None  # component that ages, and its time
        self._notes: list[Note] = []

    def checked(self) -> list[Note]:
        for event in variables((gate.term for gate in self._gates), EVENT):
            component = self._study.components[event]
            problem = self._of_lifetime(event, component) if component.lifetime else self._of_plain(event, component)
            if problem:
                where = next(gate.place for gate in self._gates if event in postorder((gate.term,)))
                raise InputError(f"'{event.value}' is in the dynamic module at {where}, {problem}", component.place)
            if component.lifetime and event in self._standby and event not in self._study.dormancy:
                wanted = "'standby cold', 'standby warm(0.1)' or 'standby hot' after its probability"
                raise InputError(
                    f"'{event.value}' starts as a spare; say how it ages then, with {wanted}", component.place
                )
        return self._notes

    def _of_lifetime(self, event: Term, component: Component) -> str | None:
        assert component.lifetime
        law, (rate, *_, time) = component.lifetime
        if law in (Law.WEIBULL, Law.SHIFTED_WEIBULL):
            return f"so it must be {_LAW_OR_PLAIN}"
        if law is not Law.EXPONENTIAL:
            return f"where nothing is repaired, but it is {law.word}"
        in_the_rates = _parameters_in([rate, self._study.dormancy.get(event, ONE)])
        if in_the_rates & _outermost_parameters(time):
            return "so its rate cannot depend on the time"
        if shared := in_the_rates & _parameters_in([time]):
            words = f"the rate of '{event.value}' counts as constant, though it shares {_named(shared)} with its time"
            self._notes.append(Note(component.place, (words,)))
        first, first_time = self._first = self._first or (event, time)
        return None if _are_equal(time, first_time) else f"so it must have the same time as '{first.value}'"

    def _of_plain(self, event: Term, component: Component) -> str | None:
        """Whatever grows with the time is a lifetime of some other law, and would be misread as a failure at 0."""
        probability = component.probability
        parameters = _parameters_in([probability])
        if used := parameters & self._of_time:
            return f"so it must be {_LAW_OR_PLAIN}, but it depends on the time through {_named(used)}"
        if any(part.op is Op.FUNCTION and part.value == "exp" for part in postorder((probability,))):
            return f"so it must be {_LAW_OR_PLAIN}"
        if self._study.dormancy.get(event, ONE) is not ONE and event in self._standby:
            if parameters and probability not in parameters:
                return "and says how it ages on standby, so it must be exponential(rate, t)"
            words = f"'{event.value}' has failed from the start or never does, so its 'standby' changes nothing"
            self._notes.append(Note(component.place, (words,)))
        return None


def _is_a_parameter(term: Term) -> bool:
    return term.op is Op.PARAM or (term.op is Op.VAR and term.type == NUMBER)


def _parameters_in(terms: Sequence[Term]) -> set[Term]:
    return set(filter(_is_a_parameter, postorder(terms)))


def _outermost_parameters(term: Term) -> set[Term]:
    parts = postorder((term,), children=lambda part: () if part.op is Op.PARAM else part.args)
    return set(filter(_is_a_parameter, parts))


def _named(parameters: set[Term]) -> str:
    return f"'{min(parameter.value for parameter in parameters)}'"


def _are_equal(a: Term, b: Term) -> bool:
    try:
        return a is b or not Polynomial.of(Grounder().ground(build.sub(a, b))).coefficients
    except LimitError:
        return False
