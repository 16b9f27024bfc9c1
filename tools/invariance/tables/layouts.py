"""All that a table may have besides its values. The default of each field is the plainest choice."""

from __future__ import annotations

import random
from dataclasses import dataclass, fields

from tools.invariance.product import Sources
from tools.invariance.tables import formats
from tools.invariance.tables.contents import ROWS, Contents
from tools.invariance.tables.formats import Cell

TITLES_OF_UNITS = ("Failure rates per year", "All rates in FIT", "Rates x 10^-6", "Failures per million hours")
HARMLESS_WORDS = ("Site data", "Reliability data, revision 3", "Checked by J. Smith; see sheet 2", "Source: vendor")
_WORDS = (*HARMLESS_WORDS, "SIF-101; proof test once per year", "Annual review 2024", "90% confidence")
_SECTIONS = ("Sensors", "Final elements", "Valves (tested once per year)")
_NAMES = ("timer", "T_101", "lifeboat", "flow_rate", "freq_drive", "test_interval", "lambda_probe", "tau", "PT-101")
_TEXTS = {  # the extension, the separator and the decimal mark
    "commas": ("csv", ",", "."),
    "semicolons": ("csv", ";", "."),
    "semicolons, decimal commas": ("csv", ";", ","),
    "tabs": ("tsv", "\t", "."),
    "tabs, decimal commas": ("tsv", "\t", ","),
}
_WORKBOOKS = {"xlsx": formats.xlsx, "ods": formats.ods}
FORMATS = (*_TEXTS, *_WORKBOOKS)


@dataclass(frozen=True)
class Layout:
    title: str = ""
    note: str = ""  # beside the table, past an empty column
    note_row: int = 0  # 0 is the header
    section: str = ""
    footer: str = ""
    unused: str = ""  # the value in a row that the model does not use
    names: tuple[str, ...] = ("pump", "valve", "relay", "fan")
    row_order: int = 0  # a seed; 0 leaves the order
    column_order: int = 0
    gaps: bool = False  # empty rows under the title and above the footer
    format: str = "commas"

    def __str__(self) -> str:
        chosen = ((field.name, getattr(self, field.name), field.default) for field in fields(self))
        return ", ".join(f"{name} {value!r}" for name, value, default in chosen if value != default) or "no extras"

    @property
    def is_workbook(self) -> bool:
        return self.format in _WORKBOOKS

    @property
    def file(self) -> str:
        return f"data.{self.format if self.is_workbook else _TEXTS[self.format][0]}"


def generate(seed: str) -> Layout:
    luck = random.Random(f"{seed} layout")

    def perhaps(*choices: str) -> str:
        return luck.choice(choices) if luck.random() < 0.5 else ""

    return Layout(
        title=perhaps(*_WORDS, *TITLES_OF_UNITS),
        note=perhaps(*_WORDS),
        note_row=luck.randrange(ROWS),
        section=perhaps(*_SECTIONS),
        footer=perhaps(*_WORDS),
        unused=perhaps("n/a", "N/A", "TBD", "-"),
        names=tuple(luck.sample(_NAMES, ROWS)),
        row_order=luck.randrange(100),
        column_order=luck.choice((0, luck.randrange(100))),
        gaps=luck.random() < 0.5,
        format=luck.choice((*FORMATS, *_WORKBOOKS)),
    )


def sources(model: str, contents: Contents, layout: Layout) -> Sources:
    rows = _rows(contents, layout)
    if layout.is_workbook:
        workbook = (layout.file, _WORKBOOKS[layout.format](rows))
        return Sources((("model.ccd", model), ("its_cells.txt", formats.delimited(rows))), workbooks=(workbook,))
    return Sources((("model.ccd", model), (layout.file, formats.delimited(rows, *_TEXTS[layout.format][1:]))))


def _rows(contents: Contents, layout: Layout) -> list[list[Cell]]:
    columns: list[list[Cell]] = [[contents.key, *layout.names, "spare"]]
    columns += [[column.header, *column.cells, layout.unused] for column in (contents.main, *contents.others)]
    if contents.main.units:
        columns.append(["Unit", *contents.main.units, ""])
    if layout.column_order:
        random.Random(layout.column_order).shuffle(columns)
    header, *body = map(list, zip(*columns, strict=True))
    if not layout.unused:
        body.pop()
    if layout.row_order:
        random.Random(layout.row_order).shuffle(body)
    if layout.section:
        body = [[layout.section], *body[:2], ["Other equipment"], *body[2:]]
    rows = [header, *body]
    if layout.note:
        noted = rows[layout.note_row]
        noted += [""] * (len(columns) + 1 - len(noted)) + [layout.note]
    gap: list[list[Cell]] = [[]] if layout.gaps else []
    if layout.title:
        rows = [[layout.title], *gap, *rows]
    if layout.footer:
        rows = [*rows, *gap, [layout.footer]]
    width = max(map(len, rows))
    return [row + [""] * (width - len(row)) for row in rows]
