"""The report's tables of results and of inputs."""

from __future__ import annotations

import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction

from ccdproof.analysis.evaluation import model_warnings, result_units, with_frequencies
from ccdproof.core import build
from ccdproof.core.model import Measure, Origin, Study
from ccdproof.core.results import Estimate, frequency_of, scaled
from ccdproof.core.terms import Op, Term
from ccdproof.core.units import HOURS
from ccdproof.quantify.estimates import estimate_or_bound
from ccdproof.report.pictures import DIGITS
from ccdproof.report.time_plots import time_of
from ccdproof.writers.html import Figure
from ccdproof.writers.plain import bounds, brief, counted, listed
from ccdproof.writers.tables import Rows, in_unit, loose_notes, without_blank_columns

_MOST_IN_SIGHT = 12
_MOST_INPUTS_IN_SIGHT = 30
_INPUT_DIGITS = 6


def results(model: Study) -> list[Figure]:
    """Measures first, since they are what their author asked for."""
    values, notes = estimate_or_bound(model, with_frequencies(model))
    units = result_units(model)
    shown = {name: in_unit(value, units.get(name)) for name, value in values.items()}

    def text(name: str) -> str:
        return f"{brief(shown[name][0], DIGITS)} {shown[name][1]}".strip() if name in shown else ""

    names = sorted(model.results(), key=lambda name: name not in model.measures)
    head, *rows = without_blank_columns(
        [
            ("name", "label", "value", "frequency"),
            *((name, model.labels.get(name, ""), text(name), text(frequency_of(name))) for name in names),
        ]
    )
    if not rows:
        return []
    notes += model_warnings(model) + loose_notes(values)
    figures = [Figure(f"Results{_when(model)}", rows=[head, *rows[:_MOST_IN_SIGHT]], notes=notes)]
    if others := rows[_MOST_IN_SIGHT:]:
        figures.append(Figure(counted(len(others), "more result"), rows=[head, *others], folded=True))
    enclosures = [(name, *bounds(value.lower, value.upper), unit) for name, (value, unit) in shown.items()]
    rows = without_blank_columns([("name", "lower", "upper", "unit"), *enclosures])
    return [*figures, Figure("Enclosures: each true value lies between lower and upper", rows=rows, folded=True)]


def _when(model: Study) -> str:
    if (time := time_of(model)) is None:
        return ""
    value = estimate_or_bound(model, {"": Measure(time)})[0][""]
    if model.units.get(time.value) != 1:
        return f" at {time.value} = {brief(value, _INPUT_DIGITS)}"
    return f" at {time.value} = {brief(value, _INPUT_DIGITS)} hours{_in_years(value)}"


def _in_years(hours: Estimate) -> str:
    if hours.value is None or hours.value < HOURS["year"]:
        return ""
    years = brief(scaled(hours, Fraction(1, HOURS["year"])), DIGITS)
    return f" ({years} year{'s' * (years != '1')})"


def inputs(model: Study) -> list[Figure]:
    """The instances of one subsystem share a row where they share a value."""
    found = list(_inputs(model))
    in_service = replace(model, dynamic=[])  # an input is a component's own law, whatever else acts on it
    values = estimate_or_bound(in_service, {name: Measure(term) for name, term, _ in found})[0]
    alike: dict[tuple[str, ...], list[str]] = {}
    for name, term, origin in found:
        value, unit = in_unit(values[name], model.units.get(name))
        place = origin and origin.place
        is_on_a_line = place and not place.source.name.startswith("--set")
        where = f"{place.source.name}:{place.line}" if place and is_on_a_line else "--set" if place else ""
        where += f", {origin.cell}" if origin and origin.cell else ""
        unit = "probability" if term.op is Op.P else unit
        row = (model.labels.get(name, ""), brief(value, _INPUT_DIGITS), unit, origin.text if origin else "", where)
        alike.setdefault((re.split(r"[.(]", name)[-1] if re.search(r"[.(]", name) else f" {name}", *row), []).append(
            name
        )
    rows: Rows = [(listed(names), *row[1:]) for row, names in alike.items()]
    table = without_blank_columns([("name", "label", "value", "unit", "as written", "source"), *rows])
    caption = f"{counted(len(found), 'input')}{_when(model)}"
    return [Figure(caption, rows=table, folded=len(rows) > _MOST_INPUTS_IN_SIGHT)] if rows else []


def _inputs(model: Study) -> Iterator[tuple[str, Term, Origin | None]]:
    for name, term in (model.parameters | model.arguments | {term.value: term for term in model.deviates}).items():
        yield name, term, model.origins.get(name)
    for name, diagram in model.diagrams.items():
        if diagram.frequency and name in model.origins:
            yield name, diagram.frequency, model.origins[name]
        for row, path in enumerate(diagram.paths, 1):
            if path.weight:
                yield f"{name}, what path {row} collects", path.weight, path.place and Origin(path.place)
    for name, gate in model.gates.items():
        if name in model.origins and name not in model.parameters and name not in model.diagrams:
            yield name, build.probability(gate), model.origins[name]
    for event, (_, place, *_) in model.components.items():
        yield event.value, build.probability(event), model.origins.get(event.value, place and Origin(place))
