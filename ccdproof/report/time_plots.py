"""The plots of a model's quantities over time, for a report. They follow each jump, and go through each peak."""

from __future__ import annotations

import contextlib
from dataclasses import replace
from fractions import Fraction

from ccdproof.analysis.evaluation import result_units
from ccdproof.core.build import probability
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.model import Measure, Study
from ccdproof.core.names import MISSION_TIME
from ccdproof.core.places import InputError
from ccdproof.core.results import frequency_of
from ccdproof.core.terms import Op, Term, number
from ccdproof.core.units import for_people
from ccdproof.core.walk import postorder
from ccdproof.notation.term_text import Notation
from ccdproof.quantify.estimates import estimate
from ccdproof.quantify.over_time.course import Course
from ccdproof.quantify.over_time.summaries import supremum
from ccdproof.semantics.bind import is_stale, present_meanings, varying
from ccdproof.semantics.dependence import numbers_behind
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


def time_of(model: Study) -> Term | None:
    """The parameter that the model's probabilities take as the time, if they have one."""
    terms = [measure.term for measure in model.results().values()]
    parts = list(postorder(terms + [component.probability for component in model.components.values()]))
    averaged = [summary.args[1].value for summary in model.written.averages_and_peaks]
    named = [name for name in _TIME_NAMES if model.parameters.get(name) in parts]
    lifetimes = [component.lifetime.time for component in model.components.values() if component.lifetime]
    used = [name for name, term in model.parameters.items() if term in lifetimes]
    return next((model.parameters[name] for name in (*averaged, *named, *(used if len(used) == 1 else ()))), None)


def _subjects(study: Study, time: str) -> tuple[Study, dict[str, Term], dict[str, Fraction]]:
    """The study with the time varying; its results, and what its averages and peaks are taken of; and their units."""
    written, units = study.written, result_units(study)
    frequencies = {term: frequency_of(name) for name, (term, _) in written.frequencies().items()}
    names = {term: name for name, term in (written.parameters | written.gates).items() if term.args}
    results, bodies = {term: name for name, (term, _) in reversed(written.results().items())}, {}
    for summary in written.averages_and_peaks:
        if summary.args[1].value == time and (body := summary.args[0]) not in results:
            name = frequencies.get(body) or Notation(names, 60).text(body)
            bodies[name] = Measure(body)
            units[name] = units.get(results.get(summary, name), units.get(name, Fraction(0)))
    opened = varying(replace(study, written=replace(written, measures=written.measures | bodies)), [time])
    quantities = opened.quantities()
    terms = {
        name: (quantities.get(name) or Measure(probability(opened.gates[name]))).term
        for name in (*study.results(), *bodies)
    }
    return opened, terms, units


def time_plots(model: Study) -> list[Figure]:
    """Probabilities share plots; any other measure has its own scale, and so a plot to itself."""
    if (time := time_of(model)) is None:
        return []
    meaning = present_meanings(model.written, model)
    stops = [meaning(each.args[3]) for each in model.written.averages_and_peaks if each.args[1].value == time.value]
    ends = estimate(model, {str(i): Measure(end) for i, end in enumerate([time, *stops])})
    end = max(value.upper or Fraction(0) for value in ends.values())
    if not 1 / LARGEST < end < LARGEST:
        return []
    if why := model.written.frozen.get(model.written.parameters[time.value]):
        return [Figure("Over time", notes=[f"Not plotted: '{time.value}' cannot vary, since {why}."])]
    try:
        opened, terms, units = _subjects(model, time.value)
    except InputError as error:
        return [Figure("Over time", notes=[f"Not plotted: {error.message}."])]
    clock = opened.parameters[time.value]
    moving = [name for name, term in terms.items() if _moves_with(clock, term, opened)]
    curves, figures = {}, []
    for name in moving[:_MOST_CURVES]:
        try:
            curves[name] = _curve(opened, terms[name], clock, end, for_people(units.get(name, Fraction(0)))[0])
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


def _moves_with(time: Term, term: Term, model: Study) -> bool:
    return time in postorder(numbers_behind(model, [term])) and not is_stale(model, term)


def _curve(model: Study, term: Term, time: Term, end: Fraction, factor: int) -> Curve:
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
                then, (fixed,) = model.with_values({time: number(inside)}, [term])
                value = estimate(then, {"": Measure(fixed)})[""].upper
            else:
                value = (found := course.value((start, stop), at)) and found.middle
            if value is not None and abs(value * factor) < LARGEST:
                points.append((float(at), float(value * factor) if abs(value) > _NOISE else 0.0))
    return points


def _instants(start: Fraction, stop: Fraction, end: Fraction) -> list[Fraction]:
    steps = max(round(_STEPS * (stop - start) / end), 1)
    return [start + (stop - start) * step / steps for step in range(steps + 1)]
