"""The plots of a model's quantities over time, for a report. They follow each jump, and go through each peak."""

from __future__ import annotations

import contextlib
from fractions import Fraction

from ccdproof.analysis.evaluation import result_units
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.lifetimes import exponential_of
from ccdproof.core.model import Measure, Model
from ccdproof.core.names import MISSION_TIME
from ccdproof.core.places import InputError
from ccdproof.core.results import frequency_of
from ccdproof.core.terms import Op, Term, number
from ccdproof.core.units import for_people
from ccdproof.core.walk import postorder
from ccdproof.notation.term_text import Notation
from ccdproof.quantify.estimates import estimate
from ccdproof.quantify.over_time.course import Course, with_value
from ccdproof.quantify.over_time.summaries import supremum
from ccdproof.writers.drawing.charts import LARGEST, MOST_SERIES, Curve, line_chart
from ccdproof.writers.html import Figure, not_shown
from ccdproof.writers.plain import figure

_TIME_NAMES = ("t", "time", MISSION_TIME)
_STEPS = 48
_MOST_PLOTS = 12
_MOST_CURVES = 48
_CLOSE_TO_THE_PEAK = Fraction(1, 10**4)
_NOISE = Fraction(1, 10**50)
_ABOUT_RANGES = "Where the model has intervals, the upper end is plotted, and a peak between jumps is only sampled."
_BESIDE_A_JUMP = Fraction(1, 10**9)  # of a stretch


def time_of(model: Model) -> Term | None:
    """The parameter that the model's probabilities take as the time, if they have one."""
    terms = [measure.term for measure in model.results().values()]
    parts = list(postorder(terms + [component.probability for component in model.components.values()]))
    averaged = [call.args[1] for call in model.summaries()]
    named = [model.parameters[name] for name in _TIME_NAMES if model.parameters.get(name) in parts]
    lifetimes = (model.calls[part].args if part in model.calls else exponential_of(part) for part in parts)
    parameters = set(model.parameters.values())
    used = dict.fromkeys(args[-1] for args in lifetimes if args and args[-1] in parameters)
    return next(iter([*averaged, *named, *(used if len(used) == 1 else ())]), None)


def time_plots(model: Model) -> list[Figure]:
    """Probabilities share plots; any other measure has its own scale, and so a plot to itself."""
    if (time := time_of(model)) is None:
        return []
    summaries = [call for call in model.summaries() if call.args[1] is time]
    ends = estimate(
        model, {str(i): Measure(end) for i, end in enumerate([time, *(call.args[3] for call in summaries)])}
    )
    end = max(value.upper or Fraction(0) for value in ends.values())
    if not 1 / LARGEST < end < LARGEST:
        return []
    frequencies = {term: frequency_of(name) for name, (term, _) in model.frequencies().items()}
    names = {term: name for name, term in (model.parameters | model.gates).items() if term.args}
    terms, units = {name: term for name, (term, _) in model.results().items()}, result_units(model)
    for summary, call in model.calls.items():
        if call in summaries and (body := call.args[0]) not in terms.values():
            name = frequencies.get(body) or Notation(names, 60).text(body)
            terms[name] = body
            measures = (own for own, term in terms.items() if term is summary and own in units)
            units[name] = units.get(next(measures, name), Fraction(0))
    moving = [name for name, term in terms.items() if _moves_with(time, term, model)]
    curves, figures = {}, []
    for name in moving[:_MOST_CURVES]:
        try:
            curves[name] = _curve(model, terms[name], time, end, for_people(units.get(name, Fraction(0)))[0])
        except LimitError as error:
            figures.append(Figure(name, notes=[f"Not plotted: {error}."]))
    varying = [name for name, curve in curves.items() if len({y for _, y in curve}) > 1]
    chances = [name for name in varying if terms[name].op is Op.P or name in model.results().keys() - model.measures]
    groups = [("Probabilities", chances[i : i + MOST_SERIES]) for i in range(0, len(chances), MOST_SERIES)]
    for name in (name for name in varying if name not in chances):
        groups.append((f"{name} {for_people(units.get(name, Fraction(0)))[1]}".strip(), [name]))
    notes = [_ABOUT_RANGES] if model.has_open_numbers else []
    axis = time.value + " (hours)" * (model.units.get(time.value) == 1)
    for position, (heading, members) in enumerate(groups[:_MOST_PLOTS]):
        caption = f"{heading}, for {time.value} from 0 to {figure(end, 6)}"
        chart = line_chart(caption, axis, float(end), {name: curves[name] for name in members})
        figures.append(Figure(caption, chart, notes=notes, folded=position > 1))
    return figures + not_shown(max(len(groups) - _MOST_PLOTS, len(moving) - _MOST_CURVES), "plot")


def _moves_with(time: Term, term: Term, model: Model) -> bool:
    chances = (model.components[event].probability for event in model.components_behind([term]))
    return time in postorder([term, *chances]) and not model.summaries_depend_on(time, term)


def _curve(model: Model, term: Term, time: Term, end: Fraction, factor: int) -> Curve:
    """Without the instants at which it has no value, as a ratio may not at time 0."""
    course = Course(model, [term], time, Fraction(0), end)
    instants = [(stretch, at) for stretch in course.stretches for at in _instants(*stretch, end)]
    if not course.open_numbers:
        with contextlib.suppress(UndefinedError):
            _, stretch, at = supremum(course, tolerance=_CLOSE_TO_THE_PEAK)
            instants = sorted([*instants, (stretch, at)])
    points = []
    for (start, stop), at in instants:
        with contextlib.suppress(UndefinedError, InputError):
            if course.open_numbers:
                inside = at + (start + stop - 2 * at) * _BESIDE_A_JUMP
                then, (fixed,) = with_value(model, [term], time, number(inside))
                value = estimate(then, {"": Measure(fixed)})[""].upper
            else:
                value = (found := course.value((start, stop), at)) and found.middle
            if value is not None and abs(value * factor) < LARGEST:
                points.append((float(at), float(value * factor) if abs(value) > _NOISE else 0.0))
    return points


def _instants(start: Fraction, stop: Fraction, end: Fraction) -> list[Fraction]:
    steps = max(round(_STEPS * (stop - start) / end), 1)
    return [start + (stop - start) * step / steps for step in range(steps + 1)]
