"""A slice of the invariance tests of tables, and evidence that their comparison can object."""

from collections import Counter
from fractions import Fraction

import pytest

from tools.invariance.__main__ import main
from tools.invariance.run import trials
from tools.invariance.tables import contents, layouts
from tools.invariance.tables.contents import Column, Contents
from tools.invariance.tables.formats import Number
from tools.invariance.tables.layouts import FORMATS, Layout
from tools.invariance.tables.readings import READINGS, compare

SEED, SLICE = 1, range(60)
IMPORTED = READINGS["import-a-table"]
CELLS = tuple(map(Number, ("1.5", "20", "3E+2", "4")))
RIGHT = tuple(Fraction(cell.digits) / 10**9 for cell in CELLS)


def table(header="Rate (FIT)", values=RIGHT):
    return Contents("Tag", Column(header, CELLS, values), ())


@pytest.mark.parametrize("reading", READINGS)
def test_layout_changes_no_value(reading):
    done = list(trials(SEED, SLICE, [reading]))
    findings = [str(finding) for one in done for finding in one.findings]
    assert not findings, "\n".join(findings)
    counts = sum((one.counts for one in done), Counter())
    assert counts["agreed"] > 3 * len(SLICE)


def test_the_slice_has_every_format():
    assert {layouts.generate(f"{SEED} {index}").format for index in SLICE} == set(FORMATS)


@pytest.mark.parametrize("generate", [contents.generate, layouts.generate])
def test_a_seed_gives_one_table(generate):
    assert generate("3") == generate("3") != generate("4")


@pytest.mark.parametrize("form", FORMATS)
@pytest.mark.parametrize("reading", READINGS.values(), ids=READINGS)
def test_a_wrong_value_is_caught(reading, form):
    layout = Layout(format=form)
    honest = compare(reading, table(), layout)
    assert (honest.agreed, honest.faults) == (len(CELLS), {})
    assert set(compare(reading, table("Rate (per year)"), layout).faults) == {"value"}
    assert set(compare(reading, table(values=RIGHT[::-1]), layout).faults) == {"value"}


def test_a_refusal_is_caught():
    assert set(compare(IMPORTED, table("Rate (per fortnight)"), Layout()).faults) == {"refusal"}


def test_a_missing_warning_is_caught():
    def demanding(*given):
        return IMPORTED(*given)._replace(must_tell=True)

    assert set(compare(demanding, table(), Layout()).faults) == {"silence"}


def test_a_finding_names_its_cause_and_says_how_to_meet_it_again(monkeypatch, capsys):
    def swayed_by_a_title(given, layout):
        return IMPORTED(table(values=RIGHT[::-1]) if layout.title else given, layout)

    busy = Layout(title="Site data", row_order=3, format="ods")
    monkeypatch.setattr(contents, "generate", lambda seed: table())
    monkeypatch.setattr(layouts, "generate", lambda seed: busy)
    monkeypatch.setitem(READINGS, "swayed", swayed_by_a_title)
    assert main(["--count", "1", "--seed", "5", "--first", "9", "--only", "swayed"]) == 1
    printed = capsys.readouterr().out
    assert "with title 'Site data': `pump` is" in printed
    assert "--seed 5 --first 9 --count 1 --only swayed" in printed
