"""The results of analyses as tables: aligned text, or CSV."""

from __future__ import annotations

import csv
import io
from collections.abc import Mapping, Sequence

from ccdproof.core.results import CutSet, CutSets, Estimate, Evaluation, Importance, Sampled
from ccdproof.writers.plain import bounds, brief, counted, figure, listed, table
from ccdproof.writers.printable import printable

Rows = list[tuple[str, ...]]
_NOT_TIGHT = "the bounds hold, but the true range may be narrower"


def _cells(estimate: Estimate, missing: str = "-") -> tuple[str, ...]:
    return figure(estimate.value, missing=missing), *bounds(estimate.lower, estimate.upper)


def value_rows(values: Mapping[str, Estimate]) -> Rows:
    return [("name", "value", "lower", "upper"), *((name, *_cells(value)) for name, value in values.items())]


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
        return "nothing to evaluate: the model has no measure, diagram or top gate"
    return "\n".join(lines + table(value_rows(evaluation.values)) + loose_notes(evaluation.values))


def evaluation_rows(evaluation: Evaluation) -> Rows:
    rows = [(name, *_cells(value, "")) for name, value in evaluation.values.items()]
    for name, paths in evaluation.paths.items():
        rows += [(f"{name}: {_path_name(cells, consequence)}", *_cells(p, "")) for cells, consequence, p in paths.rows]
    return [("name", "value", "lower", "upper"), *rows]


def sweep_rows(parameter: str, points: Sequence[tuple[Estimate, Evaluation]]) -> Rows:
    rows = [
        (name, figure(at.value), *_cells(value, "")) for at, point in points for name, value in point.values.items()
    ]
    return [("name", parameter, "value", "lower", "upper"), *rows]


def sweep_text(parameter: str, points: Sequence[tuple[Estimate, Evaluation]]) -> str:
    rows = [(brief(at, 12), *(brief(value, 12) for value in point.values.values())) for at, point in points]
    return "\n".join(table([(parameter, *points[0][1].values), *rows]))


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


def simulation_text(sampled: Mapping[str, Sampled], exact: Mapping[str, Estimate], heading: str) -> str:
    words = {True: "yes", False: "NO", None: "-"}
    rows = [
        (name, figure(s.value, 6), *bounds(s.lower, s.upper, 6), brief(exact[name], 12), words[covers(s, exact[name])])
        for name, s in sampled.items()
    ]
    return "\n".join([heading, *table([("name", "estimate", "lower", "upper", "exact", "inside"), *rows])])


def cut_set_members(cut_set: CutSet) -> str:
    return listed((*cut_set.failed, *(f"not {name}" for name in cut_set.working)), "(always)")


def cut_set_heading(found: CutSets) -> str:
    noun = "minimal cut set" if found.coherent else "prime implicant"
    shown = len(found.sets)
    of_all = "" if found.total is None else f" of {found.total:,}"
    amount = counted(shown, noun) if found.total == shown else f"the {shown} most likely{of_all} {noun}s"
    order = "no limit on order" if found.max_order is None else f"order at most {found.max_order}"
    return f"{amount} ({order}, count at most {found.max_count}), each confirmed by Z3"


def cut_set_rows(found: CutSets) -> Rows:
    rows = [(figure(item.probability, 6), str(len(item.failed)), cut_set_members(item)) for item in found.sets]
    return [("probability", "order", "components"), *rows] if rows else []


def importance_rows(found: Importance) -> Rows:
    head = ("component", "probability", "causes it", "Birnbaum", "criticality", "Fussell-Vesely", "RAW", "RRW")
    words = {"prevents": "no: prevents it", "none": "no"}
    rows = [
        (m.component, figure(m.probability, 6), words.get(m.effect, m.effect), *(figure(x, 6) for x in m[3:]))
        for m in found.modes
    ]
    return [head, *rows]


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
