"""Saves rows of cells as a spreadsheet program would."""

from __future__ import annotations

import csv
import io
import zipfile
from collections.abc import Mapping, Sequence
from typing import NamedTuple
from xml.sax.saxutils import escape

SHEET = "Data"
_OFFICE = "http://schemas.openxmlformats.org"
_ODF = "urn:oasis:names:tc:opendocument:xmlns"
_ODS_TYPE = "application/vnd.oasis.opendocument.spreadsheet"


class Number(NamedTuple):
    """A workbook stores it as a number, unless it has a unit."""

    digits: str
    unit: str = ""

    def shown(self, mark: str = ".") -> str:
        return f"{self.digits.replace('.', mark)} {self.unit}".strip()


Cell = str | Number
Rows = Sequence[Sequence[Cell]]


def delimited(rows: Rows, separator: str = ",", mark: str = ".") -> str:
    text = io.StringIO()
    writer = csv.writer(text, delimiter=separator, lineterminator="\n")
    writer.writerows([cell if isinstance(cell, str) else cell.shown(mark) for cell in row] for row in rows)
    return text.getvalue()


def xlsx(rows: Rows) -> bytes:
    def cell(line: int, column: int, value: Cell) -> str:
        name = f"{chr(ord('A') + column)}{line}"
        if isinstance(value, Number) and not value.unit:
            return f'<c r="{name}"><v>{value.digits}</v></c>'
        return f'<c r="{name}" t="inlineStr"><is><t>{_text(value)}</t></is></c>' if value else ""

    def relation(kind: str, target: str) -> str:
        return (
            f'<Relationships xmlns="{_OFFICE}/package/2006/relationships"><Relationship Id="rId1" '
            f'Type="{_OFFICE}/officeDocument/2006/relationships/{kind}" Target="{target}"/></Relationships>'
        )

    body = "".join(
        f'<row r="{line}">{"".join(cell(line, column, value) for column, value in enumerate(row))}</row>'
        for line, row in enumerate(rows, 1)
    )
    main, kind = f'xmlns="{_OFFICE}/spreadsheetml/2006/main"', "application/vnd.openxmlformats"
    return _zipped(
        {
            "[Content_Types].xml": f'<Types xmlns="{_OFFICE}/package/2006/content-types">'
            f'<Default Extension="rels" ContentType="{kind}-package.relationships+xml"/>'
            f'<Override PartName="/xl/workbook.xml" ContentType="{kind}-officedocument.spreadsheetml.sheet.main+xml"/>'
            f'<Default Extension="xml" ContentType="{kind}-officedocument.spreadsheetml.worksheet+xml"/></Types>',
            "_rels/.rels": relation("officeDocument", "xl/workbook.xml"),
            "xl/_rels/workbook.xml.rels": relation("worksheet", "worksheets/sheet1.xml"),
            "xl/workbook.xml": f'<workbook {main} xmlns:r="{_OFFICE}/officeDocument/2006/relationships">'
            f'<sheets><sheet name="{SHEET}" sheetId="1" r:id="rId1"/></sheets></workbook>',
            "xl/worksheets/sheet1.xml": f"<worksheet {main}><sheetData>{body}</sheetData></worksheet>",
        }
    )


def ods(rows: Rows) -> bytes:
    def cell(value: Cell) -> str:
        if not value:
            return "<table:table-cell/>"
        kind = f'"float" office:value="{value.digits}"' if isinstance(value, Number) and not value.unit else '"string"'
        return f"<table:table-cell office:value-type={kind}><text:p>{_text(value)}</text:p></table:table-cell>"

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    spaces = " ".join(f'xmlns:{space}="{_ODF}:{space}:1.0"' for space in ("office", "table", "text"))
    return _zipped(
        {
            "mimetype": _ODS_TYPE,
            "META-INF/manifest.xml": f'<manifest:manifest xmlns:manifest="{_ODF}:manifest:1.0">'
            f'<manifest:file-entry manifest:full-path="/" manifest:media-type="{_ODS_TYPE}"/>'
            '<manifest:file-entry manifest:full-path="content.xml" manifest:media-type="text/xml"/>'
            "</manifest:manifest>",
            "content.xml": f"<office:document-content {spaces}><office:body><office:spreadsheet>"
            f'<table:table table:name="{SHEET}">{body}</table:table>'
            "</office:spreadsheet></office:body></office:document-content>",
        }
    )


def _text(value: Cell) -> str:
    return escape(value if isinstance(value, str) else value.shown())


def _zipped(parts: Mapping[str, str]) -> bytes:
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        for name, text in parts.items():
            archive.writestr(zipfile.ZipInfo(name), text)  # undated, so that the same rows give the same bytes
    return data.getvalue()
