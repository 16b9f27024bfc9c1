"""What a workbook shows beside its numbers: errors, formats, struck and hidden cells; and the limits on its size."""

import io
import zipfile

import openpyxl
import pytest
from openpyxl.cell.rich_text import CellRichText, TextBlock
from openpyxl.cell.text import InlineFont
from openpyxl.styles import Font

IMPORT = 'import "{}" measure m = a'
DECLARED = 'table parts from "{}" by "Tag" {{ x = "Rate" }} measure m = parts.a.x'
either_way = pytest.mark.parametrize("model", [IMPORT, DECLARED], ids=["imported", "declared"])


def xlsx(rows, change=lambda sheet: None):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    change(book.active)
    book.save(data)
    return data.getvalue()


def zipped(**parts):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in parts.items():
            archive.writestr(f"{name}.xml", text)
    return data.getvalue()


def ods(attributes, shown, row=""):
    def text(words):
        return f'<t:table-cell o:value-type="string"><x:p>{words}</x:p></t:table-cell>'

    struck = '<s:style s:name="gone"><s:text-properties s:text-line-through-style="solid"/></s:style>'
    cell = f"<t:table-cell {attributes}><o:annotation><x:p>per day</x:p></o:annotation>{shown}</t:table-cell>"
    rows = f"<t:table-row>{text('Tag')}{text('Rate')}</t:table-row><t:table-row {row}>{text('a')}{cell}</t:table-row>"
    blank = (
        '<t:table-row t:number-rows-repeated="1048000"><t:table-cell t:number-columns-repeated="1024"/></t:table-row>'
    )
    return zipped(content=f'<o:document>{struck}<t:table t:name="S">{rows}{blank}</t:table></o:document>')


def formatted(number_format):
    return xlsx([["Tag", "Rate"], ["a", 0.876]], lambda sheet: setattr(sheet["B2"], "number_format", number_format))


def changed(change):
    return xlsx([["Tag", "Rate"], ["a", 0.876]], change)


NUMBER = 'o:value-type="float" o:value="0.876"'


@pytest.fixture
def run(write, cli):
    return lambda model, data: cli("eval", write(model.format(write(data, "parts.xlsx"))), "--json")


@either_way
@pytest.mark.parametrize(
    ("data", "value"),
    [
        (formatted('0.0" /yr"'), 1e-4),
        (formatted(r"0.0E+00\ \F\I\T;[Red]0"), 0.876e-9),
        (formatted("0.00%"), 0.876),
        (formatted('0.0"%"'), 0.00876),
        (formatted('#,##0.00 "€"'), 0.876),
        (ods(NUMBER, "<x:p>0,9<x:s/>/yr</x:p>"), 1e-4),
        (ods('o:value-type="percentage" o:value="0.876"', "<x:p>88 %</x:p>"), 0.876),
    ],
    ids=range(7),
)
def test_a_number_format_is_part_of_the_cell(run, model, data, value):
    ran = run(model, data)
    assert (ran.values, ran.err) == ({"m": pytest.approx(value, rel=1e-12, abs=0)}, "")


@either_way
@pytest.mark.parametrize(
    ("data", "message"),
    [
        (xlsx([["Tag", "Rate", "MTBF (h)"], ["a", "#DIV/0!", 5]]), "'#DIV/0!' is not a number"),
        (xlsx([["Tag", "Rate", "MTBF (h)"], ["a", "=1/C2", 5]]), "this formula has no saved value"),
        (formatted("d-mmm"), "this cell is formatted as a date"),
        (formatted('0.0" per fortnight"'), "'0.8760 per fortnight' is not a number"),
        (formatted('0.0,,"/yr"'), "this cell's format shows it in thousands"),
        (ods('t:formula="of:=1/0" o:value-type="string"', "<x:p>#DIV/0!</x:p>"), "'#DIV/0!' is not a number"),
        (ods('t:formula="of:=1/2"', ""), "this formula has no saved value"),
    ],
    ids=range(7),
)
def test_a_cell_without_a_number_is_not_blank(run, model, data, message):
    ran = run(model, data)
    assert (ran.status, f"cell B2: {message}" in ran.err) == (2, True), ran.err


def test_a_row_whose_name_was_not_saved_is_not_lost(run):
    assert "cell A3: this formula has no" in run(IMPORT, xlsx([["Tag", "Rate"], ["a", 1], ["=D1", "=D2"]])).err


@either_way
@pytest.mark.parametrize(
    ("data", "state"),
    [
        (changed(lambda sheet: setattr(sheet["A2"], "font", Font(strike=True))), "struck out"),
        (changed(lambda sheet: setattr(sheet.row_dimensions[2], "hidden", True)), "in a hidden row"),
        (changed(lambda sheet: setattr(sheet.column_dimensions["B"], "hidden", True)), "in a hidden column"),
        (ods(f'{NUMBER} t:style-name="gone"', ""), "struck out"),
        (ods(NUMBER, "", 't:visibility="collapse"'), "in a hidden row"),
    ],
    ids=range(5),
)
def test_what_is_struck_or_hidden_is_warned_of_where_it_is_used(run, model, data, state):
    ran = run(model, data)
    assert (ran.values, f"cell B2: 'a' is used, though it is {state}" in ran.err) == ({"m": 0.876}, True)
    assert run(model.rpartition("=")[0] + "= 1", data).err == ""


def test_merged_cells(run):
    def merge(sheet):
        for cells in ("B1:C1", "D3:D4"):
            sheet.merge_cells(cells)

    data = xlsx([[None, "λ (FIT)"], ["Tag", "DU", "DD", "Test (weeks)"], ["a", 1, 2, 4], ["b", 3, 5]], merge)
    model = (
        'table p from "{}" sheet "sheet" by "Tag" {{ dd = "DD" test = "Test (weeks)" }} measure m = p.b.dd * p.b.test'
    )
    assert run(model, data).values == {"m": pytest.approx(5e-9 * 672)}


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: changed(lambda sheet: sheet.cell(1_048_576, 26, "end")), "too large: the limit is 5,000,000 cells"),
        (lambda: ods(f'{NUMBER} t:number-columns-repeated="9999"', "", 't:number-rows-repeated="9999"'), "cells"),
        (lambda: zipped(content=" " * (65 * 2**20)), "too large: the limit is 64 MiB unzipped"),
        (lambda: zipped(content='<!DOCTYPE a [<!ENTITY b "c">]><a>&b;</a>'), "declares entities"),
        (lambda: zipped(other="<a/>"), "not a workbook"),
    ],
    ids=range(5),
)
def test_limits(run, make, message):
    ran = run(IMPORT, make())
    assert (ran.status, message in ran.err) == (2, True), ran.err


@either_way
def test_a_merged_title_is_no_heading(run, model):
    rows = [[None, "Trip 101, proof test once per year"], ["Tag", "Rate", "Source"], ["a", 5e-6, "site"]]
    assert run(model, xlsx(rows, lambda sheet: sheet.merge_cells("B1:C1"))).values == {"m": 5e-6}


def test_a_superscript_is_no_digit(run):
    def with_raised(text, mark, rest=""):
        return CellRichText(text, TextBlock(InlineFont(vertAlign="superscript"), mark), rest)

    assert "'120¹' is not a number" in run(IMPORT, xlsx([["Tag", "Rate"], ["a", with_raised("120", "1")]])).err
    assert run(IMPORT, xlsx([["Tag", with_raised("Rate (per 10", "6", " h)")], ["a", 2]])).values == {"m": 2e-6}


@pytest.mark.parametrize(
    ("group", "value"),
    [("Test interval [days]", 288), ("Test interval in days", 12), ("Dangerous failures per year", 12)],
)
def test_a_merged_heading_gives_its_unit_or_is_warned_of(run, group, value):
    rows = [[None, group], [None, "Proof tests"], ["Tag", "Full", "Partial", "β"], ["a", 12, 3, 0]]
    data = xlsx(rows, lambda sheet: [sheet.merge_cells(cells) for cells in ("B1:C1", "B2:C2")])
    ran = run('table p from "{}" by "Tag" {{ x = "Full" y = "β" }} measure m = p.a.x + p.a.y', data)
    assert (ran.values, ran.err.count("may be meant for it")) == ({"m": value}, value == 12)


@either_way
def test_a_unit_on_a_cover_sheet_is_warned_of(run, model):
    ran = run(model, changed(lambda sheet: sheet.parent.create_sheet("Cover").append(["All rates are per year"])))
    assert (ran.values, "cell A1 of the sheet 'Cover' names a unit" in ran.err) == ({"m": 0.876}, True)


def test_a_zero_that_is_shown_as_a_dash(run):
    assert run(IMPORT, ods('o:value-type="float" o:value="0"', "<x:p>-</x:p>")).values == {"m": 0}
