"""What older versions of the dependencies get wrong. `make wheel` runs this on the lowest that are declared."""

import io
import math
from pathlib import Path

import pytest
from python_calamine import CalamineWorkbook

import ccdproof

WORKBOOK = (Path(__file__).parent / "rates.xls").read_bytes()
SHEET_RECORD = b"\x85\x00\x0d\x00"  # BOUNDSHEET and its length; where the sheet starts comes next


def evaluate(folder, text, workbook=WORKBOOK):
    (folder / "rates.xls").write_bytes(workbook)
    (folder / "model.ccd").write_text(text)
    return ccdproof.evaluate(folder / "model.ccd")


def test_calamine_has_what_the_reader_uses():
    book = CalamineWorkbook.from_filelike(io.BytesIO(WORKBOOK))
    sheet = book.get_sheet_by_name(book.sheets_metadata[0].name)
    assert (sheet.start, sheet.end, sheet.merged_cell_ranges) == ((0, 0), (1, 2), [((0, 2), (0, 3))])
    assert sheet.to_python()[1][:2] == ["lam", 0.25]


def test_an_old_workbook_is_read(tmp_path):
    assert evaluate(tmp_path, 'import "rates.xls" measure m = lam')["m"].value == 0.25


def test_a_bad_sheet_index_is_bad_input(tmp_path):
    at = WORKBOOK.index(SHEET_RECORD) + len(SHEET_RECORD)
    with pytest.raises(ccdproof.InputError, match=r"rates\.xls"):
        evaluate(tmp_path, 'import "rates.xls" measure m = lam', WORKBOOK[:at] + b"\xff\xff\x7f\0" + WORKBOOK[at + 4 :])


def test_the_average_of_a_weibull(tmp_path):
    text = "param t = 1 component seal = weibull(10, 1.5, t) measure m = average(P(seal), t, 0, 10)"
    series = sum((-1) ** (n + 1) / math.factorial(n) / (1.5 * n + 1) for n in range(1, 20))
    assert float(evaluate(tmp_path, text)["m"].value) == pytest.approx(series)
