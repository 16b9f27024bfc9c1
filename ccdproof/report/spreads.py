"""The report's section on uncertain numbers."""

from __future__ import annotations

from fractions import Fraction

from ccdproof.analysis.evaluation import result_units
from ccdproof.analysis.uncertainty import spreads
from ccdproof.core.defaults import UNCERTAINTY_SAMPLES
from ccdproof.core.model import Study
from ccdproof.core.results import frequency_of
from ccdproof.core.units import for_people
from ccdproof.report.pictures import DIGITS
from ccdproof.writers.drawing.charts import LARGEST, line_chart
from ccdproof.writers.html import Figure, not_shown
from ccdproof.writers.tables import spread_rows

_MOST_PLOTS, _MOST_IN_SIGHT = 12, 2


def uncertainty(model: Study) -> list[Figure]:
    if model.has_open_numbers:
        return [Figure("Not computed", notes=["Some numbers are left open, with no distribution to draw them from."])]
    found, notes = spreads(model, (), UNCERTAINTY_SAMPLES, 0)
    units = result_units(model)
    figures = [Figure(f"{UNCERTAINTY_SAMPLES:,} samples, seed 0", rows=spread_rows(found, units, DIGITS), notes=notes)]
    # A consequence is plotted by its frequency if it has one. The widest spreads come first.
    names = [name for name, spread in found.items() if spread.sd and frequency_of(name) not in found]
    names = [
        name
        for name in names
        if found[name].percentiles[0] >= 0 and 1 / LARGEST < found[name].percentiles[-1] < LARGEST
    ]
    for position, name in enumerate(sorted(names, key=lambda name: -found[name].sd / found[name].mean)[:_MOST_PLOTS]):
        factor, unit = for_people(units.get(name, Fraction(0)))
        curve = [(value * factor, percent / 100) for percent, value in enumerate(found[name].percentiles)]
        caption = f"{name}: the chance that it is below each value"
        chart = line_chart(caption, f"{name} {unit}".strip(), curve[-1][0], {"chance": curve})
        figures.append(Figure(caption, chart, folded=position >= _MOST_IN_SIGHT))
    return figures + not_shown(len(names) - _MOST_PLOTS, "plot")
