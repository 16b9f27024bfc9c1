"""The plots of a model's quantities over time, for a report."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from fractions import Fraction

from ccdproof.core.model import Measure, Model
from ccdproof.core.names import MISSION_TIME
from ccdproof.core.places import InputError
from ccdproof.core.results import Estimate
from ccdproof.core.walk import postorder
from ccdproof.quantify.estimates import estimate
from ccdproof.reals.numerals import fraction_text
from ccdproof.writers.drawing.charts import LARGEST, MOST_SERIES, line_chart
from ccdproof.writers.html import Figure, not_shown
from ccdproof.writers.plain import figure

Loader = Callable[[dict[str, str]], Model]  # reads a model again, with more settings
_TIME_NAMES = ("t", "time", MISSION_TIME)
_STEPS = 24
_MOST_PLOTS = 12


def time_plots(model: Model, load: Loader) -> list[Figure]:
    """Probabilities share plots; any other measure has its own scale, and so a plot to itself."""
    quantities = model.quantities()
    terms = [measure.term for measure in quantities.values()]
    used = set(postorder(terms + [model.components[event].probability for event in model.components_of(terms)]))
    time = next((name for name in _TIME_NAMES if model.parameters.get(name) in used), None)
    end = estimate(model, {time: Measure(model.parameters[time])})[time].upper if time else None
    if not time or not end or not 1 / LARGEST < end < LARGEST:
        return []
    times = [end * step / _STEPS for step in range(_STEPS + 1)]
    points = [_values_at(load, time, at) for at in times]
    series = {name: [_plotted(point.get(name)) for point in points] for name in quantities}
    varying = [name for name, values in series.items() if len(set(values) - {None}) > 1]
    others = [name for name in varying if name in model.measures and name not in model.measured()]
    chances = [name for name in varying if name not in others]
    groups = [("Probabilities", chances[i : i + MOST_SERIES]) for i in range(0, len(chances), MOST_SERIES)]
    groups += [(name, [name]) for name in others]
    notes = ["Where the model has intervals, the upper end of the range is plotted."] if model.has_open_numbers else []
    figures = []
    for heading, names in groups[:_MOST_PLOTS]:
        caption = f"{heading}, for {time} from 0 to {figure(end, 6)}"
        chart = line_chart(caption, time, list(map(float, times)), {name: series[name] for name in names})
        figures.append(Figure(caption, chart, notes=notes))
    return figures + not_shown(len(groups) - _MOST_PLOTS, "plot")


def _values_at(load: Loader, time: str, at: Fraction) -> dict[str, Estimate]:
    """Without the quantities that have no value then, as a ratio may not at time 0."""
    try:
        model = load({time: fraction_text(at)})
    except InputError:
        return {}
    with contextlib.suppress(InputError):
        return estimate(model, model.quantities())
    found: dict[str, Estimate] = {}
    for name, measure in model.quantities().items():
        with contextlib.suppress(InputError):
            found |= estimate(model, {name: measure})
    return found


def _plotted(found: Estimate | None) -> float | None:
    value = found and (found.upper if found.value is None else found.value)
    if value is None or abs(value) > LARGEST:
        return None
    return float(value) if abs(value) > 1 / LARGEST else 0.0
