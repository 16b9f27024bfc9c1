"""The ways for a model to read a table, and the comparison of what it gets with the right values."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from dataclasses import fields, replace
from fractions import Fraction
from typing import NamedTuple

from tools.invariance.comparison import Comparison, apart
from tools.invariance.product import Enclosure, InternalError, enclosures, evaluation
from tools.invariance.tables import contents as table_contents
from tools.invariance.tables import layouts
from tools.invariance.tables.contents import Column, Contents
from tools.invariance.tables.formats import SHEET
from tools.invariance.tables.layouts import HARMLESS_WORDS, TITLES_OF_UNITS, Layout


class Use(NamedTuple):
    statement: str
    right: dict[str, Fraction]  # by expression
    may_refuse: bool = False
    must_tell: bool = False  # by a warning or an error


Reading = Callable[[Contents, Layout], Use]


def _is_in_doubt(columns: Iterable[Column], layout: Layout) -> bool:
    """Words around numbers without a unit may be meant as their unit. That is worth a complaint, but never a factor."""
    words = {layout.title, layout.note, layout.section, layout.footer} - {"", *HARMLESS_WORDS}
    return bool(words) and any(column.is_bare for column in columns)


def _imported(contents: Contents, layout: Layout) -> Use:
    right = {f"`{name}`": value for name, value in zip(layout.names, contents.imported, strict=True)}
    is_chance = contents.main.header in ("Probability", "PFD")
    must_tell = contents.main.is_bare and not is_chance and layout.title in TITLES_OF_UNITS
    return Use(f'import "{layout.file}"', right, _is_in_doubt([contents.main], layout), must_tell)


def _declared(contents: Contents, layout: Layout) -> Use:
    lines, right = "", dict[str, Fraction]()
    columns = (contents.main, *contents.others)
    for field, column in zip("xyz", columns, strict=False):
        lines += f'  {field} = "{column.header}"{f" in {column.constant}" if column.constant else ""}\n'
        right |= {f"parts.`{name}`.{field}": value for name, value in zip(layout.names, column.values, strict=True)}
    sheet = f' sheet "{SHEET}"' if layout.is_workbook and layout.gaps else ""
    statement = f'table parts from "{layout.file}"{sheet} by "{contents.key}" {{\n{lines}}}'
    return Use(statement, right, _is_in_doubt(columns, layout))


READINGS: dict[str, Reading] = {"import-a-table": _imported, "declare-a-table": _declared}


def compare(reading: Reading, contents: Contents, layout: Layout) -> Comparison:
    use = reading(contents, layout)
    measures = "".join(f"measure m{index} = {expression}\n" for index, expression in enumerate(use.right))
    sources = layouts.sources(f"{use.statement}\n{measures}", contents, layout)
    comparison = Comparison([sources])
    try:
        answer = evaluation(sources)
    except InternalError as error:
        return Comparison([sources], {"internal error": f"with {layout}: {error}"})
    if answer.refused and use.may_refuse:
        comparison.undecided += 1
    elif answer.refused:
        comparison.faults["refusal"] = f"with {layout}: {answer.complaint}"
    else:
        values = enclosures(sources)
        for index, (expression, value) in enumerate(use.right.items()):
            got, right = values.get(f"m{index}"), Enclosure(float(value), float(value), tight=True)
            is_right = got is not None and got.tight and not apart(got, right)
            comparison.require(is_right, "value", f"with {layout}: {expression} is {got}, not {float(value):.10g}")
        if use.must_tell:
            comparison.require(answer.warned, "silence", "the title's unit is passed over without a warning")
    return comparison


def examine(reading: Reading, seed: str) -> Comparison:
    """A finding comes with only those features of the layout that it needs."""
    contents, layout = table_contents.generate(seed), layouts.generate(seed)
    comparison = compare(reading, contents, layout)
    if comparison.faults:
        symptom = next(iter(comparison.faults))
        for field in fields(Layout):
            plainer = replace(layout, **{field.name: getattr(Layout(), field.name)})
            if symptom in (attempt := compare(reading, contents, plainer)).faults:
                layout, comparison = plainer, attempt
    return comparison
