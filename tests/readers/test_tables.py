"""Tables of rates, as CSV and as workbooks."""

import io
import re
import zipfile
from fractions import Fraction

import openpyxl
import pytest

from ccdproof import evaluate

RATE = "param rate = 1e-9 / hour param other = 1e-9 / hour measure m = rate * hour"


@pytest.mark.parametrize(
    "data",
    [
        b"name,value\npump,1e-5\n",
        "Failure data 2024;;\r\n;;\r\nName;Rate (per year);Source\r\npump;0,0876;café\r\n;;\r\n".encode("cp1252"),
        "name\trate\tunit\npump\t10000\tFIT\n".encode("utf-16"),
        b'\xef\xbb\xbfsep=,\n"component" , "failure rate",unit\n"pump","1,0E-05",1/h\n',
        b"parameter,probability\npump,0.001%\n",
        b"name,value (%)\npump,0.001%\n",
        b"name,rate,Unit of measure\npump,0.0876,per year\n",
        b"name,rate (per year),unit\npump,0.0876,-\n",
    ],
)
def test_tables_as_spreadsheets_save_them(write, cli, data):
    write(data, "rates.csv")
    assert evaluate(write('import "rates.csv" measure m = pump'))["m"].value == Fraction(1, 10**5)
    name = write("param pump measure m = pump")
    assert cli("eval", name, "--rates", "rates.csv", "--json").values == {"m": 1e-5}


@pytest.mark.parametrize(
    ("table", "message"),
    [
        ("name,value\npump,0,5\n", "2:1: this row has more cells than the header"),
        ("name;value\npump;1,234\n", "2:1: '1,234' could have a decimal mark or a thousands separator"),
        ("name,value\npump,-1\n", "2:1: '-1' is negative"),
        ("name,value\npump,n/a\n", "2:1: 'n/a' is not a number"),
        ("name,value\npump,\n", "2:1: 'pump' has no value"),
        ("name,value\npump,1\npump,2\n", "3:1: 'pump' is already defined"),
        ("name,value,unit\npump,1,per fortnight\n", "2:1: unknown unit"),
        ("name,rate,basis\npump,1,per year\n", "2:1: 'per year' looks like a unit"),
        ("name,rate (per year),unit\npump,1,FIT\n", "2:1: the units of 'pump' disagree"),
        ("name,value\n", "1:1: this table has a header but no rows"),
        ("pump,1\n", "1:1: no header row"),
    ],
)
def test_bad_tables(write, cli, table, message):
    write(table, "rates.csv")
    assert re.sub(r"cell \w+: ", "", cli("eval", write('import "rates.csv"')).err).startswith(f"rates.csv:{message}")


@pytest.mark.parametrize(("row", "message"), [("pmup,1", "no parameter or component 'pmup'"), ("pump,2", "outside")])
def test_a_bad_setting_is_located_in_its_table(write, cli, row, message):
    ran = cli("eval", write("component pump = 0.1"), "--rates", write(f"name,value\n{row}", "rates.csv"))
    assert ran.err.startswith("rates.csv:2:1: ")
    assert message in ran.err


@pytest.mark.parametrize(
    ("table", "per_hour"),
    [
        ("Proof test once per year\nname,rate\nrate,1e-5", 1e-5),
        ("name,rate\nrate,6.2e-6 1/h", 6.2e-6),
        ("name,rate\nspare,n/a\nrate,1e-5", 1e-5),
        ("rate,name\nPumps,\n1e-5,rate", 1e-5),
        ("name,Failure rate (per year) [1]\nrate,0.0876", 1e-5),
        ("Component,Mode,Component,Rate (FIT)\nrate,open,Pump,10", 1e-8),
        ("name,FailureRate\nrate,1e-5", 1e-5),
        ("name,Failure_Rate_FIT\nrate,300", 3e-7),
        ("name,MTTF Hr\nrate,40000", 2.5e-5),
        ("Equipment,Annual failure rate\nrate,0.0876", 1e-5),
        ("name,rate\n,1/yr\nrate,0.0876", 1e-5),
        ("name,rate,unit\nrate,0.0876,f/yr", 1e-5),
        ("name,rate,unit\nrate,12,per 10^6 hours", 1.2e-5),
        ("name,rate,unit\nrate,12,per million hours", 1.2e-5),
        ("name,rate,unit\nrate,12,FPMH", 1.2e-5),
        ("Tag,λDU (FIT)\nrate,300", 3e-7),
        ("name,rate\nrate,3.5 x 10^-6", 3.5e-6),
        ("name,MTBF (h)\nrate,40000", 2.5e-5),
        ("name,MTBF,unit\nrate,10,years", 1 / 87600),
    ],
)
def test_a_rate_comes_out_per_hour(write, cli, table, per_hour):
    ran = cli("eval", write(RATE), "--rates", write(table, "rates.csv"), "--json")
    assert ran.values["m"] == pytest.approx(per_hour, rel=1e-14)


@pytest.mark.parametrize(
    ("table", "cell"),
    [
        ("Failure rates (per year)\nname,rate\nrate,0.0876", "B3"),
        ("name,rate\nrate,0.0876\nAll rates are per year", "B2"),
        ("name,rate,unit\nrate,0.05,year", "B2"),
        ("name,MTBF\nrate,40000", "B2"),
        ("name,rate (FIT)\n# Valves: rates per year\nrate,0.1", "B3"),
        ("Annual failure rates\nname,rate\nrate,0.1", "B3"),
        ("Rates x 10^6\nname,rate\nrate,12", "B3"),
    ],
)
def test_a_unit_in_doubt_is_an_error_that_names_the_cell(write, cli, table, cell):
    ran = cli("eval", write(RATE), "--rates", write(table, "rates.csv"))
    assert ran.status == 2
    assert f"cell {cell}: the unit of 'rate' is in doubt" in ran.err


@pytest.mark.parametrize("table", ["name,rate (per hour)\npump,1e-6", "name,value,unit\npump,0.1,per year"])
def test_a_rate_never_becomes_a_probability(write, cli, table):
    ran = cli("eval", write("component pump = 0.1 measure m = P(pump)"), "--rates", write(table, "rates.csv"))
    assert "cell B2: this is a rate, but 'pump' is a component" in ran.err


def test_a_row_that_the_model_does_not_use_gets_a_warning(write, cli):
    ran = cli("eval", write(RATE), "--rates", write("name,rate (FIT)\nrate,5\nspare,7", "rates.csv"), "--json")
    assert ran.values == {"m": 5e-9}
    assert re.search("rates.csv:3:1: this row is not used: .*'spare'", ran.err)


@pytest.mark.parametrize(
    ("model", "table", "warning"),
    [
        (RATE, "name,rate,unit\nother,1,per year\nrate,0.05,", "cell B3: the unit of 'rate' is in doubt"),
        (RATE, "Tested once per year\nname,rate\nrate,0.05", "cell A1 names a unit"),
        (RATE, "name,rate,adjusted\nrate,0.05,0.1", "from 'rate' (cell B1), not from 'adjusted' (cell C1)"),
        (RATE, "name,rate\nPumps,\nrate,0.05\nfan,n/a", "passed over: cell A2; cell B4: 'n/a' is not a number"),
        (RATE, "name,rate\nrate,0.05,checked in May", "cell C2, beside the table"),
        ("component pump measure m = P(pump)", "name,rate\npump,0.05", "taken as the probability of 'pump'"),
    ],
)
def test_what_counts_as_written_or_is_passed_over_is_said(write, cli, model, table, warning):
    ran = cli("eval", write(model), "--rates", write(table, "rates.csv"), "--json")
    assert (ran.values, warning in ran.err) == ({"m": 0.05}, True)


@pytest.mark.parametrize("name", ["pump", "timer", "T_101", "lifeboat", "pump_mtbf"])
def test_the_name_of_a_row_decides_nothing(write, name):
    write(f"tag,MTBF,unit\n{name},10000,hours", "rates.csv")
    assert evaluate(write(f'import "rates.csv" measure m = {name}'))["m"].value == Fraction(1, 10_000)


def test_a_mean_life_sets_a_time_as_a_time(write, cli):
    table = write("tag,MTBF (years)\nlife,2", "rates.csv")
    assert cli("eval", write("param life = year measure m = life"), "--rates", table, "--json").values == {"m": 17520}


def test_a_row_without_a_value_is_an_error_only_where_it_is_used(write, cli):
    write("name,rate\na,0.5\nb,n/a", "rates.csv")
    assert cli("eval", write('import "rates.csv" param b = 1 measure m = a + b'), "--json").values == {"m": 1.5}
    assert "cell B3: 'n/a' is not a number" in cli("eval", write('import "rates.csv" measure m = b')).err
    assert "cell B3" in cli("eval", write("param a, b = 1 measure m = a + b"), "--rates", "rates.csv").err


def test_a_second_header_starts_a_second_table(write, cli):
    model = write('import "rates.csv" measure m = b')
    write("Tag,Rate (FIT)\na,5\n\nTag,Rate (per hour)\nb,7", "rates.csv")
    assert cli("eval", model, "--json").values == {"m": 7}
    write("Tag,Rate (FIT)\na,5\n\nValves,MTBF (h)\nb,7", "rates.csv")
    assert "cell B4 above it is another heading" in cli("eval", model).err


def test_a_label_of_two_lines_survives_conversion(write, cli):
    write('name,rate,description\na,0.5,"Feed pump\npage 12"', "rates.csv")
    converted = cli("convert", write('import "rates.csv" measure m = a'), "-o", "out.ccd")
    assert (converted.status, cli("eval", "out.ccd", "--json").values) == (0, {"m": 0.5})


def xlsx(rows):
    book, data = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(data)
    return data.getvalue()


def ods(rows):
    def cell(value):
        kind = 'string"' if isinstance(value, str) else f'float" office:value="{value}"'
        return f'<table:table-cell office:value-type="{kind}><text:p>{value}</text:p></table:table-cell>'

    body = "".join(f"<table:table-row>{''.join(map(cell, row))}</table:table-row>" for row in rows)
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest:manifest/>")
        archive.writestr("content.xml", f'<office:body><table:table table:name="S">{body}</table:table></office:body>')
    return data.getvalue()


@pytest.mark.parametrize("kind", [xlsx, ods])
def test_a_workbook_reads_as_its_csv(write, cli, kind):
    name = write(kind([["Site data"], ["Tag", "Rate", "Unit"], ["rate", 1.234, "FPMH"]]), f"rates.{kind.__name__}")
    assert cli("eval", write(RATE), "--rates", name, "--json").values == {"m": 1.234e-6}
    assert cli("eval", write(f'import "{name}" measure m = rate * hour'), "--json").values == {"m": 1.234e-6}


def test_a_broken_workbook_is_an_input_error(write, cli):
    ran = cli("eval", write(RATE), "--rates", write(xlsx([["name"]])[:500], "rates.xlsx"))
    assert (ran.status, "not a workbook" in ran.err) == (2, True)
