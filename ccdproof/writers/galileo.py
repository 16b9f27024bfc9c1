"""One event of a model as a Galileo file."""

from __future__ import annotations

import re

from ccdproof.core.dynamics import CONSTRAINTS
from ccdproof.core.model import Study
from ccdproof.core.names import GALILEO_GATES, setting_name
from ccdproof.core.places import InputError
from ccdproof.core.polarity import is_monotone
from ccdproof.core.terms import NUMBER, ONE, Op, Term
from ccdproof.core.walk import contains, postorder, variables
from ccdproof.notation.term_text import Notation
from ccdproof.quantify.dynamic.modules import Influences
from ccdproof.quantify.quantifier import grounded
from ccdproof.reals.enclose import Encloser
from ccdproof.reals.numerals import decimal_text
from ccdproof.writers.plain import listed
from ccdproof.writers.printable import printable


def galileo_text(model: Study, name: str, event: Term) -> tuple[str, list[str]]:
    """The text, and notes on what the format cannot hold."""
    writer = _Writer(model)
    return writer.write(name, grounded(model, event)), writer.notes


class _Writer:
    def __init__(self, model: Study) -> None:
        self._model = model
        self.notes: list[str] = []
        self._names: dict[Term, str] = {}
        self._taken: set[str] = set()
        self._parameters: dict[Term, None] = {}
        self._time: Term | None = None

    def write(self, name: str, top: Term) -> str:
        model, serials = self._model, {gate.serial for gate in Influences(self._model.dynamic).on([top])}
        gates = [gate for gate in model.dynamic if gate.serial in serials]
        known = {grounded(model, gate): text for gate, text in model.event_names().items()} | {top: name}
        roots = [part for gate in gates for part in (gate.term.args if gate.kind in CONSTRAINTS else (gate.term,))]
        lines = []
        for term in postorder([top, *roots]):
            self._names[term] = self._fresh(term.value if term.op is Op.VAR else known.get(term, "gate"))
            lines.append(f"{self._names[term]} {self._definition(term)};")
        for gate in (gate for gate in gates if gate.kind in CONSTRAINTS):
            word = GALILEO_GATES[gate.kind] if gate.probability is ONE else f"pdep={self._number(gate.probability)}"
            lines.append(f"{self._fresh(gate.kind)} {word} {self._inputs(gate.term)};")
        head = [f"param {parameter.value};" for parameter in self._parameters]
        if self._time and (time := Notation({}).text(grounded(model, self._time))) != "1":
            self.notes.append(
                f"Galileo has no mission time; evaluate this at {time}, as with --set mission_time={time}"
            )
            head.insert(0, f"// The mission time is {printable(time)}.")
        lost = [
            *model.diagrams,
            *(other for other in model.measures if other != name),
            *(t.name for t in model.theorems),
        ]
        lost += ["labels"] * bool(model.labels) + [f"the distribution of {term.value}" for term in model.deviates]
        if lost:
            self.notes.append(f"Galileo has no place for these, which are left out: {listed(lost)}")
        return "\n".join([*head, f"toplevel {self._names[top]};", *reversed(lines), ""])

    def _fresh(self, name: str) -> str:
        stem = spelled = re.sub(r"[^\w.'+-]", "_", name)
        while spelled in self._taken:
            spelled = f"{stem}_{len(self._taken)}" if spelled == stem else f"{spelled}_"
        self._taken.add(spelled)
        if stem != name:
            self.notes.append(f"'{name}' is written as '{spelled}'")
        return f'"{spelled}"'

    def _inputs(self, gate: Term) -> str:
        return " ".join(self._names[arg] for arg in gate.args)

    def _definition(self, term: Term) -> str:
        if term.op is Op.VAR:
            return self._basic_event(term)
        if term.op is Op.CONST:
            return f"prob={int(term.value)}"
        if term.op is not Op.DYNAMIC and not is_monotone(term):
            raise InputError("Galileo has no gate for what does not occur, so this event cannot be written in it")
        if term.op is Op.VOTE:
            return f"{term.value[0]}of{len(term.args)} {self._inputs(term)}"
        return f"{GALILEO_GATES.get(term.value) or ('and' if term.op is Op.AND else 'or')} {self._inputs(term)}"

    def _basic_event(self, event: Term) -> str:
        probability, place, states, *_ = self._model.components[event]
        if states:
            raise InputError(f"Galileo has no multi-state components, and '{event.value}' is a state", place)
        lifetime = self._model.components[event].exponential
        time = lifetime and grounded(self._model, lifetime[1])
        if lifetime and time and self._time in (None, time):
            self._time = time
            return f"lambda={self._number(lifetime[0])} dorm={self._number(self._model.dormancy.get(event, ONE))}"
        if lifetime and self._model.dynamic:
            raise InputError(f"Galileo has one mission time, and '{event.value}' has another than the rest", place)
        if contains((probability,), Op.FUNCTION):
            self.notes.append(f"'{event.value}' is written as its present probability, and no longer follows the time")
        return f"prob={self._number(probability)}"

    def _number(self, term: Term) -> str:
        term = grounded(self._model, term)
        for parameter in variables((term,), NUMBER):
            if parameter in self._model.ranges or not re.fullmatch(r"[A-Za-z_]\w*", parameter.value, re.ASCII):
                name = setting_name(parameter)
                raise InputError(f"Galileo needs one value for '{name}'; give it with --set {name}=VALUE")
            self._parameters[parameter] = None
        value = Encloser().number(term)
        return decimal_text(value.middle, 20) if value else Notation({}).text(term).replace(" ", "")
