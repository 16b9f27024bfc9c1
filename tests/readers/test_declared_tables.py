"""`table … from … by …`, and the units that came with it."""

from fractions import Fraction
from pathlib import Path

import pytest

from ccdproof import evaluate

PARTS = "Trip data; rates per year\nTag,λDU (FIT),Interval (months),β,Cost\nPT-1,300,6,5%,12\nvalve,n/a,12,0.1,7\n"
TABLE = 'table parts from "parts.csv" by "tag" {{ {} }}\n'
COLUMNS = TABLE.format('du = "λdu(fit)" in FIT interval = "Interval (months)" beta = "β", cost = "Cost" in 1000')


@pytest.mark.parametrize(
    ("expression", "value"),
    [
        ("90%", Fraction(9, 10)),
        ("0.5 %", Fraction(1, 200)),
        ("1250%", Fraction(25, 2)),
        ("2.5e1%", Fraction(1, 4)),
        ("12 * month / year", 1),
        ("week / minute", 10080),
        ("300 * FIT * hour", Fraction(3, 10**7)),
        ("parts.`PT-1`.du", Fraction(3, 10**7)),
        ("parts.`PT-1`.interval", 4380),
        ("parts.`PT-1`.beta", Fraction(1, 20)),
        ("parts.valve.beta", Fraction(1, 10)),
        ("parts.valve.cost", 7000),
    ],
)
def test_values(write, expression, value):
    write(PARTS, "parts.csv")
    assert evaluate(write(f"{COLUMNS} measure m = {expression}"))["m"].value == value


def test_the_new_words_stay_free_as_names(write):
    assert (
        evaluate(write("param table = 2 param month = 3 let FIT = 5 measure m = table * month * FIT"))["m"].value == 30
    )


@pytest.mark.parametrize(
    ("columns", "use", "message"),
    [
        ('x = "λDU (FIT)"', "parts.valve.x", "parts.csv:4:1: cell B4: 'n/a' is not a number"),
        ('x = "λDU (FIT)" in 1 / year', "parts.`PT-1`.x", "cell B3: the sheet gives 'PT-1' the unit 'fit'"),
        ('x = "Interval (months)" in 730 / hour', "parts.valve.x", "the unit 'months'"),
        ('x = "Interval (month)"', "1", "no column 'Interval (month)'; did you mean 'Interval (months)'?"),
        ('x = "β"', "parts.vlave.x", "did you mean 'parts.valve.x'?"),
        ('x = "β"', "parts", "'parts' is a table"),
        ('x = "β" x = "Cost"', "1", "already has a column 'x'"),
        ('x = "β" in 0', "1", "a unit is a positive constant"),
        ('x = "β" in scale', "1", "a unit is a positive constant"),
        ("", "1", "expected a name for a column"),
    ],
)
def test_errors(write, cli, columns, use, message):
    write(PARTS, "parts.csv")
    ran = cli("eval", write(f"param scale = 2 {TABLE.format(columns)} measure m = {use}"))
    assert (ran.status, message in ran.err) == (2, True), ran.err


@pytest.mark.parametrize(
    ("text", "columns", "value"),
    [
        ("Tag,Rate (per 10^6 h),,Repair (h)\n,Low,Mean,\na,1,2,8", 'x = "Mean"', 2e-6),
        ("Tag,Rate (FIT),,Repair (h),\n,Low,Mean,Low,Mean\na,1,2,4,8", 'x = "Repair (h) Mean"', 8),
        ("Tag,Rate,Repair\n,1/yr,days\na,1,2", 'x = "Repair"', 48),
        ("Tag,Rate,Unit,Repair,Unit\na,1,FIT,2,days", 'x = "Repair"', 48),
        ("Tag;Rate (per fortnight)\na;3,36", 'x = "Rate (per fortnight)" in 1 / (2 * week)', 0.01),
        ("Failure rates (per year)\nTag,Rate\na,8.76", 'x = "Rate" in 1 / year', 1e-3),
        ("Tag,Cost,,Tag,Test (months)\nb,1,,a,6\na,2,,b,48", 'x = "Test (months)"', 4380),
        ("Tag,Mean,5%\nb,10,1\n\nTag,5%,Mean\na,5,70", 'x = "Mean"', 70),
        ("Tag,Test interval (months)*\na,12", 'x = "Test interval (months)*"', 8760),
        ("Tag,Time in service (TIS) (years) ¹\na,2", 'x = "Time in service (TIS) (years) ¹"', 17520),
        ("Tag,λDD,λDU,Unit,β\na,100,50,FIT,0.1", 'x = "λDD"', 1e-7),
        ("Tag,λDD,λDU,Unit,β\na,100,50,FIT,0.1", 'x = "β"', 0.1),
        ("Tag,λDU (FIT),Interval unit,Interval\na,1,days,2", 'x = "λDU (FIT)" y = "Interval"', 1e-9),
        ("Tag,λDU (FIT),Interval unit,Interval\na,1,days,2", 'x = "Interval"', 48),
        ("Tag,Coverage,\n,DC,PTC\n,%,%\na,90,70", 'x = "PTC"', 0.7),
        ("Unit,Rate,Tag\nValves (tested once per year),,,see page 2\nFIT,5,a", 'x = "Rate"', 5e-9),
        ("Tag,Test (months) [1]\na,10", 'x = "Test (months) [1]"', 7300),
        ("Tag,λDU [10⁻⁶] [1/h]\na,10", 'x = "λDU [10⁻⁶] [1/h]"', 1e-5),
        ("Tag,λDU x 1e-6 (1/h)\na,10", 'x = "λDU x 1e-6 (1/h)"', 1e-5),
        ("Tag,MTBF,Time unit\na,10,years", 'x = "MTBF"', 87600),
        ("Tag,λDU,Unit cost\na,10,12", 'x = "λDU"', 10),
        ("Tag,Rates (FIT),,,\n,Safe,,Dangerous,\n,SD,SU,DD,DU\na,1,2,3,4", 'x = "DU"', 4e-9),
        ("Tag,λDU,Rate unit,Rate source\na,120,FIT,OREDA", 'x = "λDU"', 1.2e-7),
        ("Tag,λDU,Total rate,Rate unit\na,120,150,FIT", 'x = "λDU"', 1.2e-7),
        ("Tag,λDU,MTTR,MTTR unit\na,120,3,days", 'x = "λDU" in FIT', 1.2e-7),
        ("Tag,Rate,Beta,Rate unit\na,50,0.1,FIT", 'x = "Beta"', 0.1),
        ("Tag,Interval,MTTR,Interval unit\na,6,8,month", 'x = "Interval"', 4380),
        ("Tag,Rate,Interval unit,Source,Interval\na,1e-6,month,site,6", 'x = "Interval"', 4380),
        ("Tag,λDD,λDU,Unit,Interval,Interval unit\na,100,50,FIT,6,month", 'x = "λDD"', 1e-7),
        ("Tag,PFD,Unit,Rate\na,0.01,FIT,50", 'x = "Rate"', 5e-8),
        ("Tag,Rate at 10-40 °C (FIT)\na,2", 'x = "Rate at 10-40 °C (FIT)"', 2e-9),
        ("Tag,Interval max 10 (years)\na,2", 'x = "Interval max 10 (years)"', 17520),
        ("#,Tag,T (h),t (h)\n1,a,100,8", 'x = "t (h)"', 8),
        ("Tag;Cost\na;1.250,5", 'x = "Cost"', 1250.5),
        ("Tag;Cost\na;1 250", 'x = "Cost"', 1250),
        ('Tag,Cost\na,"1,250,000"', 'x = "Cost"', 1_250_000),
        ("Tag,MTBF (h)\na,500", 'x = "MTBF (h)"', 500),
        ("Tag,Coverage\na,90", 'x = "Coverage" in 1%', 0.9),
        ("Tag,Repair\nb,1\n\nTag,Cost,Repair\na,2,3", 'x = "Repair"', 3),
    ],
)
def test_layouts(write, cli, text, columns, value):
    write(text, "parts.csv")
    ran = cli("eval", write(f"{TABLE.format(columns)} measure m = parts.a.x"), "--json")
    assert (ran.values, ran.err) == ({"m": pytest.approx(value, rel=1e-12, abs=0)}, "")


@pytest.mark.parametrize(
    ("text", "column", "message"),
    [
        ("Tag,DU,DD\nb,100,3\n\nValve,DD,DU\na,700,2", "DU", "another heading"),
        ("Tag,DU\nb,100\n\nValve,Cost\na,700", "DU", "may head another table"),
        ("Tag,Chance (%) (per demand)\na,1", "Chance (%) (per demand)", "unknown unit"),
        ("Tag,MTTR,Time unit,Mission time\na,3,days,10", "MTTR", "in cell C2 may be meant for it"),
        ("Tag,Failure rate,Rate unit,Demand rate\na,120,FIT,0.1", "Demand rate", "in cell C2 may be meant for it"),
        ("Tag,MTBF x1000 (hours)\na,3", "MTBF x1000 (hours)", "unknown unit"),
        ("Tag,Rate (per hour) x 10-6\na,3", "Rate (per hour) x 10-6", "unknown unit"),
        ('Tag,Cost\na,"120\n150"', "Cost", "'120; 150' is not a number"),
        ("Tag,MTBF,Unit,MTTF\na,5,years,8", "MTTF", "in cell C2 may be meant for it"),
        ("Tag,PFD over 10 years\na,0.01", "PFD over 10 years", "unknown unit"),
        ("Tag,DU,λ total,Unit\na,1,2,FIT", "DU", "in cell D2 may be meant for it"),
        ("Tag,λDD,λDU\n,FIT,\na,1,2", "λDU", "in cell B2 may be meant for it"),
        ("All failure rates in FIT\nTag,λDD\na,100", "λDD", "is in doubt"),
        ("Tag,λ x 10^-6\na,100", "λ x 10^-6", "unknown unit"),
        ("Tag,Unit,λDU,Unit,Test\na,per year,5,years,1", "λDU", "this is a time"),
        ("Tag,Intervall (Jahre)\na,1", "Intervall (Jahre)", "'jahre' is no unit that is known"),
        ("Tag,Low,Mean,High,Unit\na,1,2,3,per year", "Mean", "in cell E2 may be meant for it"),
        (",Repair (days),\nTag,Low,Mean\na,1,2", "Mean", "in cell B1 may be meant for it"),
        ("Tag,Mode,Cost\na,open,10\n,short,20", "Cost", "cell C3 below it has no name"),
        ("Tag,Rate\na,1\na,2", "Rate", "'a' already has a row"),
        ("Tag,Rate,,Repair,\n,Low,Mean,Low,Mean\na,1,2,4,8", "Mean", "cells C2 and E2"),
        ("Tag,Rate (per fortnight)\na,1", "Rate (per fortnight)", "unknown unit"),
        ("Failure rates (per year)\nTag,Rate\na,1", "Rate", "is in doubt"),
    ],
)
def test_what_is_ambiguous_is_refused_or_warned_of(write, cli, text, column, message):
    write(text, "parts.csv")
    assert message in cli("eval", write(TABLE.format(f'x = "{column}"') + "measure m = parts.a.x")).err


def test_a_value_can_be_set_even_where_its_cell_is_bad(write, cli):
    write(PARTS, "parts.csv")
    model = write(f"{COLUMNS} measure m = parts.valve.du * hour + parts.valve.beta")
    assert cli("eval", model, "--set", "parts.valve.du=2/hour", "--set", "parts.valve.beta=1", "--json").values == {
        "m": 3
    }


def test_the_declaration_that_a_warning_shows_can_be_used(write, cli):
    write("Tag,Failure rate (FIT),Adjusted (FIT)\na,100,300", "parts.csv")
    declaration = cli("eval", write('import "parts.csv" measure m = a')).err.partition("declare it: ")[2]
    assert cli("eval", write(f"{declaration} measure m = parts.a.adjusted"), "--json").values == {"m": 3e-7}


def test_the_example_is_cited_converted_and_near_the_approximation(write, cli, examples):
    model = str(examples / "pressure_trip.ccd")
    pfd = cli("eval", model, "--json").values["pfd"]
    valves = 0.1 * 2.5e-6 * 4380 / 2 + (0.9 * 2.5e-6 * 4380) ** 2 / 3
    transmitters = 0.05 * 3e-7 * 8760 / 2 + (0.95 * 3e-7 * 8760) ** 2
    assert pfd == pytest.approx(valves + transmitters + 1e-8 * 17520 / 2, rel=0.01)
    cli("report", model, "-o", "report.html")
    assert "pressure_trip.xlsx:6, sheet Data, cell E6" in Path("report.html").read_text()
    cli("convert", model, "-o", "out.ccd")
    assert cli("eval", "out.ccd", "--json").values["pfd"] == pfd
