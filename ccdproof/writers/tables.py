"""The results of analyses as tables: aligned text, or CSV."""

from __future__ import annotations

import csv
import io
import itertools
from collections.abc import Mapping, Sequence
from fractions import Fraction

from ccdproof.core.results import (
    CutSet,
    CutSets,
    Estimate,
    Evaluation,
    Importance,
    Sampled,
    Spread,
    frequency_of,
    scaled,
)
from ccdproof.core.units import for_people, unit_name
from ccdproof.writers.plain import bounds, brief, counted, figure, listed, table
from ccdproof.writers.printable import printable

Rows = list[tuple[str, ...]]
_NOT_TIGHT = "the bounds hold, but the true range may be narrower"


def _cells(estimate: Estimate, missing: str = "-") -> tuple[str, ...]:
    return figure(estimate.value, missing=missing), *bounds(estimate.lower, estimate.upper)


def in_unit(estimate: Estimate, power: Fraction | None) -> tuple[Estimate, str]:
    """As people read it, with frequencies per year."""
    factor, unit = for_people(power or Fraction(0))
    return scaled(estimate, factor), unit


def without_blank_columns(rows: Rows) -> Rows:
    used = [any(column[1:]) for column in zip(*rows, strict=True)]
    return [tuple(itertools.compress(row, used)) for row in rows] if rows[1:] else rows


def _value_rows(evaluation: Evaluation) -> Rows:
    rows: Rows = [("name", "value", "lower", "upper", "unit", "frequency")]
    for name, estimate in evaluation.values.items():
        value, unit = in_unit(estimate, evaluation.units.get(name))
        frequency = ""
        if name in evaluation.frequencies:
            often, per = in_unit(evaluation.frequencies[name], evaluation.units.get(frequency_of(name)))
            frequency = f"{brief(often, 12)} {per}"
        rows.append((name, *_cells(value), unit, frequency))
    return without_blank_columns(rows)


def _in_hours(evaluation: Evaluation) -> list[tuple[str, Estimate, str]]:
    """Each value and each frequency, with its unit, for a program to read."""
    values = evaluation.values | {frequency_of(name): value for name, value in evaluation.frequencies.items()}
    return [(name, value, unit_name(evaluation.units.get(name, Fraction(0)))) for name, value in values.items()]


def loose_notes(values: Mapping[str, Estimate]) -> list[str]:
    loose = [name for name, value in values.items() if not value.tight]
    return [f"for {listed(loose)}: {_NOT_TIGHT}"] if loose else []


def _path_name(cells: tuple[str, ...] | None, consequence: str) -> str:
    return f"{'(rule)' if cells is None else ' '.join(cells)} -> {consequence}"


def evaluation_text(evaluation: Evaluation) -> str:
    lines = []
    for name, (boxes, rows) in evaluation.paths.items():
        choices = table([cells or ("(rule)", *[""] * len(boxes))[: len(boxes)] for cells, _, _ in rows])
        body = [
            (choice, f"-> {consequence}", *_cells(p)) for choice, (_, consequence, p) in zip(choices, rows, strict=True)
        ]
        lines += [
            printable(f"{name} over {listed(boxes)}"),
            *table([("path", "", "value", "lower", "upper"), *body], "  "),
            "",
        ]
    if not evaluation.values:
        return "nothing to evaluate: the model has no measure, diagram or named event"
    return "\n".join(lines + table(_value_rows(evaluation)) + loose_notes(evaluation.values))


def evaluation_rows(evaluation: Evaluation) -> Rows:
    rows = [(name, *_cells(value, ""), unit) for name, value, unit in _in_hours(evaluation)]
    for name, paths in evaluation.paths.items():
        rows += [(f"{name}: {_path_name(cells, ending)}", *_cells(p, ""), "") for cells, ending, p in paths.rows]
    return _with_units_if_any([("name", "value", "lower", "upper", "unit"), *rows])


def sweep_rows(parameter: str, points: Sequence[tuple[Estimate, Evaluation]]) -> Rows:
    rows = [
        (name, figure(at.value), *_cells(value, ""), unit)
        for at, point in points
        for name, value, unit in _in_hours(point)
    ]
    return _with_units_if_any([("name", parameter, "value", "lower", "upper", "unit"), *rows])


def _with_units_if_any(rows: Rows) -> Rows:
    return rows if any(row[-1] for row in rows[1:]) else [row[:-1] for row in rows]


def _with_unit(name: str, unit: str) -> str:
    return f"{name} ({unit})" if unit else name


def sweep_text(parameter: str, points: Sequence[tuple[Estimate, Evaluation]]) -> str:
    def columns(point: Evaluation) -> dict[str, str]:
        shown = ((name, *in_unit(value, point.units.get(name))) for name, value, _ in _in_hours(point))
        return {_with_unit(name, unit): brief(value, 12) for name, value, unit in shown}

    rows = [(brief(at, 12), *columns(point).values()) for at, point in points]
    return "\n".join(table([(parameter, *columns(points[-1][1])), *rows]))


def csv_text(rows: Rows) -> str:
    """A name that a spreadsheet would run as a formula gets an apostrophe in front."""

    def inert(text: str) -> str:
        return f"'{text}" if text.lstrip()[:1] in ("=", "+", "-", "@") else text

    out = io.StringIO()
    safe = [tuple(map(inert, rows[0])), *((inert(name), *numbers) for name, *numbers in rows[1:])]
    csv.writer(out, lineterminator="\n").writerows([printable(cell) for cell in row] for row in safe)
    return out.getvalue().rstrip("\n")


def covers(sampled: Sampled, exact: Estimate) -> bool | None:
    """Whether a confidence interval holds the exact value."""
    if None in (sampled.lower, sampled.upper, exact.value):
        return None
    return bool(sampled.lower <= exact.upper and exact.lower <= sampled.upper)  # type: ignore[operator]


def simulation_text(
    sampled: Mapping[str, Sampled], exact: Mapping[str, Estimate], heading: str, units: Mapping[str, Fraction]
) -> str:
    words = {True: "yes", False: "NO", None: "-"}
    rows = []
    for name, sample in sampled.items():
        (value, lower, upper, _), unit = in_unit(Estimate(*sample, False), units.get(name))
        true = brief(in_unit(exact[name], units.get(name))[0], 12)
        rows.append(
            (
                _with_unit(name, unit),
                figure(value, 6),
                *bounds(lower, upper, 6),
                true,
                words[covers(sample, exact[name])],
            )
        )
    return "\n".join([heading, *table([("name", "estimate", "lower", "upper", "exact", "inside"), *rows])])


def spread_rows(spreads: Mapping[str, Spread], units: Mapping[str, Fraction], digits: int = 6) -> Rows:
    rows = []
    for name, spread in spreads.items():
        factor, unit = for_people(units.get(name, Fraction(0)))
        mean, sd, *quantiles = (
            figure(Fraction(x * factor), digits) for x in (spread.mean, spread.sd, *spread.quantiles.values())
        )
        rows.append((_with_unit(name, unit), mean, figure(Fraction(spread.standard_error * factor), 2), sd, *quantiles))
    return [("name", "mean", "its standard error", "sd", "5%", "median", "95%"), *rows]


def cut_set_members(cut_set: CutSet) -> str:
    return listed((*cut_set.failed, *(f"not {name}" for name in cut_set.working)), "(always)")


def cut_set_heading(found: CutSets) -> str:
    noun = "minimal cut set" if found.coherent else "prime implicant"
    shown = len(found.sets)
    of_all = "" if found.total is None else f" of {found.total:,}"
    amount = counted(shown, noun) if found.total == shown else f"the {shown} most likely{of_all} {noun}s"
    order = "no limit on order" if found.max_order is None else f"order at most {found.max_order}"
    order += f", probability at least {found.cutoff:g}" if found.cutoff else ""
    return f"{amount} ({order}, count at most {found.max_count}), each confirmed by Z3"


def cut_set_notes(found: CutSets, digits: int = 6) -> list[str]:
    if found.totals is None:
        return list(found.notes)
    rare_event, upper_bound, exact = (figure(total, digits, "not computed; see `eval`") for total in found.totals)
    return [f"rare-event sum {rare_event}, min-cut upper bound {upper_bound}, exact {exact}", *found.notes]


def cut_set_rows(found: CutSets, labels: Mapping[str, str], digits: int = 6) -> Rows:
    def members(item: CutSet) -> str:
        return cut_set_members(item) if item.failed or not found.totals else "(no failure)"

    def in_words(item: CutSet) -> str:
        words = [*(labels.get(name, name) for name in item.failed), *(f"not: {labels.get(x, x)}" for x in item.working)]
        return "; ".join(words) if any(name in labels for name in (*item.failed, *item.working)) else ""

    rows = [(figure(x.probability, digits), str(len(x.failed)), members(x), in_words(x)) for x in found.sets]
    return without_blank_columns([("probability", "order", "components", "labels"), *rows]) if rows else []


def importance_rows(found: Importance, labels: Mapping[str, str]) -> Rows:
    head = ("component", "probability", "causes it", "Birnbaum", "criticality", "Fussell-Vesely", "RAW", "RRW")
    words = {"prevents": "no: prevents it", "none": "no"}
    rows = [
        (m.component, figure(m.probability, 6), words.get(m.effect, m.effect), *(figure(x, 6) for x in m[3:]))
        for m in found.modes
    ]
    labelled = ((*row, labels.get(row[0], "")) for row in rows)
    return without_blank_columns([(*head, "label"), *labelled])


def failure_mode_rows(tables: Mapping[str, Importance]) -> Rows:
    causes: dict[str, dict[str, list[str]]] = {}
    for name, found in tables.items():
        for mode in found.modes:
            causes.setdefault(mode.component, {}).setdefault(mode.effect, []).append(name)
    rows = [
        (name, listed(by.get("alone", ()), "-"), listed(by.get("with others", ()), "-")) for name, by in causes.items()
    ]
    return [("component", "causes alone", "causes with others"), *rows]


def sections_text(sections: Sequence[tuple[str, Rows, Sequence[str]]]) -> str:
    """Each section has a heading, a table and notes."""
    blocks = (
        [printable(heading), *table(rows, "  "), *(f"  note: {note}" for note in notes)]
        for heading, rows, notes in sections
    )
    return "\n\n".join(map("\n".join, blocks))
