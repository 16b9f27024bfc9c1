"""A model as it was written, to a study that the engines take."""

from __future__ import annotations

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.arithmetic import plus
from ccdproof.core.basis import Component
from ccdproof.core.conditions import Condition, Note, Rule, Site
from ccdproof.core.dynamics import DynamicGate
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.model import Model, Study
from ccdproof.core.terms import NUMBER, Op, Role, Term, declared, number, variable
from ccdproof.core.walk import postorder, variables
from ccdproof.notation.term_text import Notation
from ccdproof.semantics.conditions import Validator
from ccdproof.semantics.dependence import components_behind, gates_behind, numbers_behind, parameters_behind
from ccdproof.semantics.meanings import Meanings

_WIDEST_SUMMARY = 400  # characters


def bind(model: Model) -> Study:
    """Raises `InputError` if the model's numbers make no sense."""
    binder = _Binder(model, {}, _Summaries(model))
    validator = Validator(binder.meanings)
    for condition in model.conditions:
        validator.require(condition)
    for term in (term for theorem in model.theorems for term in theorem.terms):
        validator.require_size(term)
    study = binder.whole()
    notes = [note for note in map(validator.worded, dict.fromkeys(model.remarks)) if note] + study.remarks
    if study.dynamic or study.dormancy:
        from ccdproof.semantics.dynamic import idle_standby
        from ccdproof.semantics.spares import remarks

        asked = [measure.term for measure in study.results().values()]
        notes += idle_standby(study) + [Note(place, (text,)) for place, text in remarks(study, asked)]
    return replace(study, remarks=notes)


def varying(study: Study, names: Iterable[str]) -> Study:
    """The study of the same model with these parameters left open, each as a variable of its name.

    An average or a peak that would change with one of them keeps its present value, and is listed as `stale`.
    """
    model = study.written
    parameters = {term.value: term for term in model.deviates} | model.parameters
    opened = {parameters[name]: declared(name, NUMBER) for name in names}
    return replace(_Binder(model, opened, _Summaries(model, study)).whole(), remarks=study.remarks)


def present_meanings(model: Model, study: Study | None = None) -> Meanings:
    """Gives any term of the model its meaning. A `study` of the model saves computing its averages again."""
    return _Binder(model, {}, _Summaries(model, study)).meanings


def is_stale(study: Study, term: Term) -> bool:
    """Whether it uses an average or a peak that does not follow the parameters which were left open."""

    def children(part: Term) -> Sequence[Term]:
        return study.deviates[part].args if part in study.deviates else part.args

    return bool(study.stale) and not study.stale.isdisjoint(postorder(numbers_behind(study, [term]), children=children))


class _Binder:
    """For one set of parameters that vary."""

    def __init__(self, model: Model, opened: Mapping[Term, Term], summaries: _Summaries) -> None:
        self._model = model
        self._summaries = summaries
        self.meanings = Meanings(model, opened, self._summarised)

    def _summarised(self, summary: Term) -> Term:
        value = self._summaries.value(summary)
        if not parameters_behind(self._model, [summary]).isdisjoint(self.meanings.varying):
            while value.op is Op.IF:  # on its numbers in ranges, of which the last branch covers all values
                value = value.args[2]
            self.meanings.stale.add(value)
        self.meanings.ranges.update((name, self._summaries.ranges[name]) for name in variables((value,), NUMBER))
        return value

    def whole(self) -> Study:
        model = self._model
        study = replace(
            self.part(model.components, model.dynamic),
            **model.definitions(self.meanings, self.meanings.in_a_theorem),
            imported=model.imported,
            labels=model.labels,
            units=model.units,
            origins=model.origins,
            files=model.files,
            written_out=model.written_out,
            written=model,
            summaries=self._summaries.values,
            stale=self.meanings.stale,
        )
        return replace(study, remarks=[*self._summaries.notes, *study.remarks])

    def part(self, events: Iterable[Term], gates: Sequence[DynamicGate]) -> Study:
        """Just these components and dynamic gates."""
        model, meaning = self._model, self.meanings
        study = Study(ranges=meaning.ranges, components={event: self._component(event) for event in events})
        for first in (first for first in model.unit_sums if first in study.components):
            self._make_states_sum_to_one(study, first)
        study.dynamic = [gate._replace(probability=meaning(gate.probability)) for gate in gates]
        study.dormancy = {event: meaning(share) for event, share in model.dormancy.items() if event in study.components}
        if study.dynamic:
            from ccdproof.semantics.dynamic import require_solvable

            study.remarks = require_solvable(study, model)
        return study

    def _component(self, event: Term) -> Component:
        written, meaning = self._model.components[event], self.meanings
        if written.probability.op is Op.CONST and not written.made_from:
            return written
        return written._replace(
            probability=meaning(written.probability),
            made_from=tuple(map(meaning, written.made_from)),
            lifetime=meaning.lifetime(written.probability),
        )

    def _make_states_sum_to_one(self, study: Study, first: Term) -> None:
        """By their form, as the engines want them: the first takes the rest. What was written becomes a limit."""
        total = self.meanings(self._model.unit_sums[first])
        if self.meanings.values.fraction(total) == 1:
            return
        others = (study.components[state].probability for state in study.states_of(first)[1:])
        study.components[first] = study.components[first]._replace(probability=build.complement(plus(*others)))
        if variables((total,), NUMBER):
            study.unit_sums[first] = total


class _Summaries:
    """Computes each average and peak once, at the present values, by binding the model with its parameter varying."""

    def __init__(self, model: Model, known: Study | None = None) -> None:
        self._model = model
        self.values = dict(known.summaries) if known else {}
        self.ranges = dict(known.ranges) if known else {}
        self.notes: list[Note] = []

    def value(self, summary: Term) -> Term:
        if summary not in self.values:
            site = self._model.sites[summary]
            try:
                self.values[summary] = self._computed(summary, site)
            except (UndefinedError, LimitError) as error:
                raise site.error(f"this {summary.value} cannot be computed: {error}") from None
        return self.values[summary]

    def _computed(self, summary: Term, site: Site) -> Term:
        from ccdproof.semantics.averages import FEWEST_DIGITS, Summary, margins_of

        model, name, (body, parameter, *_) = self._model, summary.value, summary.args
        parameters_behind(model, [summary])  # which refuses one that depends on itself
        if why := model.frozen.get(parameter):
            raise site.error(f"'{parameter.value}' cannot vary, since {why}")
        start, end = self._stretch(summary, site)
        time = variable(parameter.value, NUMBER, Role.AUXILIARY)
        binder = _Binder(model, {parameter: time}, self)
        binder.meanings.ranges[time] = (number(start), number(end))
        meant = binder.meanings(body)
        study = binder.part(components_behind(model, [meant]), gates_behind(model, [meant]))
        if binder.meanings.stale:
            problem = f"this uses an average or a peak that itself depends on '{parameter.value}'"
            raise site.of_operand(0).error(problem)
        numbers, validator = [body, *numbers_behind(model, [meant])[1:]], Validator(binder.meanings)
        for written in numbers:
            validator.require(Condition(Rule.RESULT, written, "it", site))
        margins = margins_of(binder.meanings, numbers)
        value, is_sharp = Summary(name, study, meant, margins, time, start, end).value(self._text(summary))
        self.ranges |= study.ranges
        if not is_sharp:
            self.notes.append(Note(site.place, (f"this {name} is known to fewer than {FEWEST_DIGITS} digits",)))
        if time not in postorder(numbers_behind(study, [meant])):
            self.notes.append(
                Note(site.place, (f"what this {name} is taken of does not depend on '{parameter.value}'",))
            )
        return value

    def _stretch(self, summary: Term, site: Site) -> tuple[Fraction, Fraction]:
        present, ends = _Binder(self._model, {}, self).meanings, []
        for position in (2, 3):
            if (end := present.values.fraction(present(summary.args[position]))) is None:
                problem = f"{summary.value}'s stretch of time must have fixed ends, and fractions at that"
                raise site.of_operand(position).error(problem)
            ends.append(end)
        if ends[0] >= ends[1]:
            raise site.of_operand(2).error(f"{summary.value}'s stretch of time must start before it ends")
        return ends[0], ends[1]

    def _text(self, summary: Term) -> str:
        parameters = {part: part.value for part in postorder((summary,)) if part.op is Op.PARAM}
        return Notation(self._model.event_names() | parameters, _WIDEST_SUMMARY).text(summary)
