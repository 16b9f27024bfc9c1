"""Refuses the dynamic modules that are no Markov chain of the kind that `quantify/dynamic/` solves.

What a number depends on is asked of the model as it was written, since an `if` on the time is gone from the study.
"""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ccdproof.core import build
from ccdproof.core.basis import Basis
from ccdproof.core.conditions import Note
from ccdproof.core.dynamics import DEPENDENCY, SPARE, DynamicGate, on_standby, wakers
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import Grounder
from ccdproof.core.lifetimes import Law, exponential_of
from ccdproof.core.model import Model
from ccdproof.core.places import InputError
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, Term, declared
from ccdproof.core.walk import fold, postorder, substitute, variables, with_args
from ccdproof.encoding.normal_form import Polynomial
from ccdproof.quantify.dynamic.modules import grouped
from ccdproof.semantics.dependence import gates_behind, is_a_parameter, parameters_behind

_LAW_OR_PLAIN = "exponential(rate, t), or a plain probability of having failed from the start"


def idle_standby(study: Basis) -> list[Note]:
    spares = wakers(study.dynamic)
    return [
        Note(study.components[event].place, (f"'{event.value}' is in no spare gate, so it is never on standby",))
        for event in study.dormancy
        if event not in spares
    ]


def require_solvable(study: Basis, written: Model) -> list[Note]:
    """Returns warnings of what it reads in a way that may not have been meant."""
    primaries: dict[Term, DynamicGate] = {}
    for gate in (gate for gate in study.dynamic if gate.kind == SPARE):
        if (first := primaries.setdefault(gate.term.args[0], gate)) is not gate:
            raise InputError(f"this spare gate has the same primary as that at {first.place}", gate.place)
    all_times = _times_in(component.probability for component in written.components.values())
    standby, of_any_time, notes = on_standby(study.dynamic), parameters_behind(written, all_times), []
    for _, gates in grouped(study.dynamic):
        if any(gate.kind != DEPENDENCY for gate in gates):  # else no order matters, and any law will do
            notes += _Module(study, written, gates, standby, of_any_time).checked()
    return notes


class _Module:
    """Each component is exponential in one and the same time, or has failed from the start or never does."""

    def __init__(
        self, study: Basis, written: Model, gates: Sequence[DynamicGate], standby: set[Term], of_any_time: set[Term]
    ) -> None:
        self._study = study
        self._written = written
        self._gates = gates
        self._standby = standby
        self._of_any_time = of_any_time
        self._events = variables((gate.term for gate in gates), EVENT)
        self._ageing = [event for event in self._events if study.components[event].lifetime]
        self._times = _times_in(written.components[event].probability for event in self._events)
        self._of_the_time = parameters_behind(written, self._times)
        self._notes: list[Note] = []

    def checked(self) -> list[Note]:
        for event in self._events:
            place = self._study.components[event].place
            if problem := self._of_lifetime(event) if event in self._ageing else self._of_plain(event):
                where = next(gate.place for gate in self._gates if event in postorder((gate.term,)))
                raise InputError(f"'{event.value}' is in the dynamic module at {where}, {problem}", place)
            if event in self._ageing and event in self._standby and event not in self._study.dormancy:
                wanted = "'standby cold', 'standby warm(0.1)' or 'standby hot' after its probability"
                raise InputError(f"'{event.value}' starts as a spare; say how it ages then, with {wanted}", place)
        for gate in gates_behind(self._written, self._events):
            self._require_a_constant_probability(gate)
        if self._ageing and not any(map(self._names_its_time, self._ageing)):
            self._require_a_clear_time()
        return self._notes

    def _require_a_constant_probability(self, gate: DynamicGate) -> None:
        shared = parameters_behind(self._written, [gate.probability]) & self._of_the_time
        if shared & _outermost_parameters(self._times):
            raise InputError("the probability of a dependency cannot depend on the time", gate.place)
        if shared:
            words = f"this probability counts as constant, though it shares {_named(shared)} with the time"
            self._notes.append(Note(gate.place, (words,)))

    def _names_its_time(self, event: Term) -> bool:
        return all(law.op is Op.LAW for law in _outermost_laws([self._written.components[event].probability]))

    def _require_a_clear_time(self) -> None:
        """Of laws that are written out, any parameter that they all have may be meant as the time.

        That makes no difference where the hazards keep their proportions as it grows, and nothing else depends on it.
        """
        from ccdproof.quantify.ranges.cancel import cancelled

        written, first = self._written, self._ageing[0]
        ageing = [written.components[event].probability for event in self._ageing]
        in_all = set.intersection(*(parameters_behind(written, [probability]) for probability in ageing))
        others = [written.components[event].probability for event in self._events if event not in self._ageing]
        others += [written.dormancy.get(event, ONE) for event in self._events]
        others += [gate.probability for gate in gates_behind(written, self._events)]
        hazards = []
        for part in postorder(ageing, children=_possible_values):
            if _possible_values(part):
                others += [arg for arg in part.args if arg not in _possible_values(part)]
            elif not part.free and (factors := exponential_of(_without_names(part, in_all))):
                hazards.append(build.mul(*factors))
            else:
                others.append(part)
        hazards = [hazard for hazard in hazards if cancelled(hazard) is not ZERO]
        in_proportions = set(postorder([cancelled(build.div(hazard, hazards[0])) for hazard in hazards[1:]]))
        elsewhere = parameters_behind(written, others)
        for parameter in sorted(in_all, key=lambda parameter: parameter.value):
            symbol = declared(parameter.value, NUMBER)
            doubt = f"its formula does not say whether '{parameter.value}' is the time; write exponential(rate, t)"
            starts_all = all(_are_equal(substitute(hazard, {symbol: ZERO}), ZERO) for hazard in hazards)
            if parameter in elsewhere or (symbol in in_proportions and starts_all):
                raise InputError(
                    f"'{first.value}' is in a dynamic module, and {doubt}", written.components[first].place
                )
            if symbol in in_proportions:
                self._warn(first, f"the last factor counts as the time of '{first.value}', but {doubt}")

    def _warn(self, event: Term, words: str) -> None:
        self._notes.append(Note(self._study.components[event].place, (words,)))

    def _beside_its_time(self, event: Term) -> set[Term]:
        """The parameters of the component's numbers, but for those that are only in the time of its own law."""
        others, names = [self._written.dormancy.get(event, ONE)], set()
        for part in postorder([self._written.components[event].probability], children=_possible_values):
            if part.op is Op.PARAM:
                names.add(part)
            elif part.op in (Op.IF, Op.ITEM, Op.SLICE, Op.MAP):
                others += [arg for arg in part.args if arg not in _possible_values(part)]
            elif not _possible_values(part):
                others += _arguments_of_a_law(part)[:-1] or (part,)
        return names | parameters_behind(self._written, others)

    def _of_lifetime(self, event: Term) -> str | None:
        lifetime, first = (self._study.components[each].lifetime for each in (event, self._ageing[0]))
        assert lifetime and first
        if lifetime.law in (Law.WEIBULL, Law.SHIFTED_WEIBULL):
            return f"so it must be {_LAW_OR_PLAIN}"
        if lifetime.law is not Law.EXPONENTIAL:
            return f"where nothing is repaired, but it is {lifetime.law.word}"
        if any(time.free for time in _times_in([self._written.components[event].probability])):
            return "so its time cannot depend on the variable of a comprehension"
        if shared := self._beside_its_time(event) & self._of_the_time:
            direct = shared & _outermost_parameters(self._times)
            if direct and not self._cancel(event, direct):
                return "so its rate cannot depend on the time"
            words = f"counts as constant, though it shares {_named(shared)} with its time"
            self._warn(event, f"the rate of '{event.value}' {words}")
        own_times = _times_in(self._written.components[each].probability for each in (event, self._ageing[0]))
        if not (_are_equal(lifetime.time, first.time) and _run_together(own_times)):
            return f"so it must have the same time as '{self._ageing[0].value}'"
        return None

    def _cancel(self, event: Term, parameters: set[Term]) -> bool:
        """Whether they drop out of the rate times the time, as a unit does."""
        from ccdproof.quantify.ranges.cancel import cancelled

        law = _without_names(self._written.components[event].probability, parameters)
        arguments = law.args if law.op is Op.LAW else exponential_of(law)
        symbols = {declared(parameter.value, NUMBER) for parameter in parameters}
        dormancy = _without_names(self._written.dormancy.get(event, ONE), parameters)
        return arguments is not None and symbols.isdisjoint(postorder((cancelled(build.mul(*arguments)), dormancy)))

    def _of_plain(self, event: Term) -> str | None:
        """Whatever grows with the time is a lifetime of some other law, and would be misread as a failure at 0."""
        probability, parameters = self._study.components[event].probability, self._beside_its_time(event)
        if used := parameters & self._of_the_time:
            return f"so it must be {_LAW_OR_PLAIN}, but it depends on the time through {_named(used)}"
        if any(part.op is Op.FUNCTION and part.value == "exp" for part in postorder((probability,))):
            return f"so it must be {_LAW_OR_PLAIN}"
        if used := parameters & self._of_any_time:
            words = f"though it depends on {_named(used)}, as the time of another component does"
            self._warn(event, f"'{event.value}' counts as failed from the start or never, {words}")
        if self._study.dormancy.get(event, ONE) is not ONE and event in self._standby:
            # With no lifetime beside it, nothing tells which of its parameters may be the time.
            if not self._ageing and parameters and not is_a_parameter(self._written.components[event].probability):
                return "and says how it ages on standby, so it must be exponential(rate, t)"
            self._warn(
                event, f"'{event.value}' has failed from the start or never does, so its 'standby' changes nothing"
            )
        return None


def _arguments_of_a_law(term: Term) -> Sequence[Term]:
    """The time comes last."""
    return term.args if term.op is Op.LAW else exponential_of(term) or ()


def _outermost_laws(probabilities: Iterable[Term]) -> list[Term]:
    """An average is a plain number, whatever it was taken of; and so is a law in another's arguments."""

    def children(term: Term) -> Sequence[Term]:
        if term.op is Op.SUMMARY or _arguments_of_a_law(term):
            return ()
        return term.args[:1] if term.op is Op.BESIDE else term.args

    return [part for part in postorder(probabilities, children=children) if _arguments_of_a_law(part)]


def _times_in(probabilities: Iterable[Term]) -> list[Term]:
    return list(dict.fromkeys(_arguments_of_a_law(law)[-1] for law in _outermost_laws(probabilities)))


def _possible_values(term: Term) -> Sequence[Term]:
    """Of a term that only names or picks one."""
    match term.op:
        case Op.PARAM | Op.BESIDE | Op.ITEM | Op.SLICE:
            return term.args[:1]
        case Op.IF:
            return term.args[1:]
        case Op.MAP:
            return term.args[2:]
        case Op.LIST:
            return term.args
    return ()


def _is_an_alias(parameter: Term) -> bool:
    return is_a_parameter(parameter.args[0])


def _outermost_parameters(terms: Iterable[Term]) -> set[Term]:
    parts = postorder(terms, children=lambda part: part.args if part.op is not Op.PARAM or _is_an_alias(part) else ())
    return set(filter(is_a_parameter, parts))


def _without_names(term: Term, symbolic: set[Term]) -> Term:
    """With a symbol for each of these parameters, and its definition for every other."""
    symbols = {parameter: declared(parameter.value, NUMBER) for parameter in symbolic}
    return fold(
        term, lambda part, args: args[0] if part.op in (Op.PARAM, Op.BESIDE) else with_args(part, args), symbols
    )


def _run_together(times: Sequence[Term]) -> bool:
    """Whether times that are equal now have been so all along: they are one formula, or each is a plain product."""
    if len(times) < 2:
        return True
    parameters = [part for part in postorder(times) if part.op is Op.PARAM]
    basic = {part for part in parameters if not any(map(is_a_parameter, postorder(part.args)))}
    try:
        forms = [Polynomial.of(_without_names(time, basic)).coefficients for time in times]
    except LimitError:
        return False

    def is_a_product(monomial: Iterable[tuple[Term, int]]) -> bool:
        return all(power == 1 and (atom.op is Op.VAR or not variables((atom,), NUMBER)) for atom, power in monomial)

    are_products = all(len(form) <= 1 and all(map(is_a_product, form)) for form in forms)
    return are_products or all(form == forms[0] for form in forms)


def _named(parameters: set[Term]) -> str:
    return f"'{min(parameter.value for parameter in parameters)}'"


def _are_equal(a: Term, b: Term) -> bool:
    try:
        return a is b or not Polynomial.of(Grounder().ground(build.sub(a, b))).coefficients
    except LimitError:
        return False
