"""Units, and the forms of a risk study, in each command."""

import math
from pathlib import Path

import pytest

from ccdproof.semantics.load import load_text

STUDY = """
    param t "Time in service" = 1 * year
    component a "Valve A", b "Valve B" = tested(3e-6 / hour, 0.25 * year, t) common beta(0.1)
    component pump = repairable(1e-4 / hour, 20 * hour, t)
    component wind "Wind" = 0.25
    component wet = 0.5
    component fire "Ignition" = if wind then (if wet then 0.1 else 0.7) else 0.2
    let open "No isolation" = a and b or pump
    diagram leak "A leak" from 0.01 / year over open, fire? {
      yes skip -> held
      no  yes  -> burns "A fire"
      no  no   -> clears
    }
    measure mean = average(P(open), t, 0, 2 * year)
    measure yearly = frequency(leak.burns or leak.clears)
    theorem target { show frequency(leak.burns) < 1e-5 / year }
"""
VALVE = -math.expm1(-3e-6 * 2190)
OPEN = 1 - (1 - 0.1 * VALVE) * (1 - (0.9 * VALVE) ** 2) * (1 - 1e-4 / (1e-4 + 0.05))
BURNS = OPEN * (0.25 * 0.4 + 0.75 * 0.2)


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        ("theorem x { show f < 1e-4 }", "is compared with a bare number"),
        ("measure m = t + 3", "a time is added to a bare number"),
        ("measure m = t + f", "is added to a time"),
        ("component c = 1 - exp(-f * 10)", "exp is taken of a rate"),
        ("theorem x { show prod(f, 2) < 1 }", "is compared with a bare number"),
        ("measure m = average(f * day, t, 0, year)", "does not depend on 't'"),
        ("component c = f", "is used as a probability"),
        ("component c = exponential(f, 5)", "time is a bare number"),
        ("component c = exponential(t, t)", "rate is a time"),
        ("let g(x) = x * 2 theorem x { show g(f) < 1 }", "is compared with a bare number"),
        ("component c = 0.1 diagram d from 0.1 over c { skip -> e }", "this frequency is a bare number"),
    ],
)
def test_a_unit_that_meets_a_bare_number_gets_a_located_warning(text, warning):
    (note,) = load_text(f"param f = 0.1 / year param t = 2 * day\n{text}").notes
    assert note.startswith("<text>:2:")
    assert warning in note


@pytest.mark.parametrize(
    "text",
    [
        "param f = 0.1 param t = 5 component c = f theorem x { show f * t < 1 + t }",
        "param f = 0.1 / year param t = 2 * day component c = f * t theorem x { show 0 < f < 1 / year }",
    ],
)
def test_consistent_units_and_no_units_get_no_warning(text):
    assert load_text(text).notes == []


@pytest.mark.parametrize(
    "command", ["check", "eval", "formula", "simulate", "cutsets", "importance", "convert", "draw"]
)
def test_each_command_shows_the_warning(write, cli, command):
    name = write("component c = 0.1 / year let g = not c theorem x { show P(c) < 1 }")
    assert "model.ccd:1:15: a rate or frequency is used as a probability" in cli(command, name).err


def test_a_study_has_its_values_and_units(write, cli):
    values = cli("eval", write(STUDY), "--json").json["values"]
    assert values["leak.burns"]["value"] == pytest.approx(BURNS, rel=1e-12)
    assert values["leak.burns"]["frequency"]["per_year"] == pytest.approx(BURNS * 0.01, rel=1e-12)
    assert values["yearly"]["value"] == pytest.approx(OPEN * 0.01 / 8760, rel=1e-12)
    assert values["yearly"]["unit"] == "per hour"
    assert f"{BURNS * 0.01:.6e}"[:7] in cli("eval", "model.ccd").out
    assert cli("check", "model.ccd").status == 0
    assert cli("check", write(STUDY.replace("1e-5 / year", "6e-6 / year"))).status == 1


@pytest.mark.parametrize("suffix", ["ccd", "xml"])
def test_a_converted_study_is_the_same_study(write, cli, suffix):
    cli("convert", write(STUDY), "-o", f"again.{suffix}")
    cli("convert", f"again.{suffix}", "-o", "back.ccd")
    text, ran = Path("back.ccd").read_text(), cli("eval", "back.ccd", "--json")
    assert all(
        part in text for part in ('"Valve A"', "common beta(0.1)", "tested(", "repairable(", "fire?", '"A fire"')
    )
    assert ran.json["values"]["leak.burns"]["frequency"]["per_year"] == pytest.approx(BURNS * 0.01, rel=1e-12)
    assert ran.err == ""
    difference = cli("diff", "model.ccd", "back.ccd", "--json")
    assert (
        {result["verdict"] for result in difference.json["results"]},
        difference.json["changed"].keys() - {"mean"},
    ) == (
        {"proved"},
        set(),
    )


@pytest.mark.parametrize(
    ("model", "all_fail"),
    [("beta(0.1)", 0.1), ("mgl(0.1, 0.3)", 0.1 * 0.3), ("alpha(0.9, 0.06, 0.04)", 3 * 0.04 / (0.9 + 0.12 + 0.12))],
)
def test_common_cause_models(write, cli, model, all_fail):
    name = write(f"component a, b, c = 0.01 common {model} measure m = P(`a+b+c`)")
    assert cli("eval", name, "--json").values["m"] == pytest.approx(0.01 * all_fail)


def test_the_units_of_a_converted_or_reset_model_are_still_checked(write, cli):
    cli("convert", write(STUDY), "-o", "study.xml")
    assert "is set to a bare number" in cli("check", "model.ccd", "--set", "t=2").err
    name = write('import "study.xml" theorem q { show frequency(leak.burns) < 1e-9 }', "about.ccd")
    assert "compared with a bare number" in cli("check", name).err
    text = cli("convert", name, "--to", "ccd").out
    assert (text.startswith("# Units were in doubt"), "< 1e-9\n" in text) == (True, True)


def test_diff_lists_a_changed_average(write, cli):
    old, new = write(STUDY, "old.ccd"), write(STUDY.replace("0, 2 * year", "0, 0.1 * year"), "new.ccd")
    assert list(cli("diff", old, new, "--json").json["changed"]) == ["mean"]


def test_the_report_shows_arguments_and_plots_frequencies_per_year(write, cli):
    parts = "subsystem G(r) { component e = exponential(r, t) fails e } instance x = G(0.037 / year)"
    cli("report", write(f"{STUDY} {parts} measure top = peak(frequency(leak.burns), t, 0, year)"))
    page = Path("report.html").read_text()
    assert "<td>x(r)</td><td></td><td>0.037</td><td>per year</td>" in page
    assert "frequency(leak.burns) per year, for t" in page


def test_the_new_words_are_still_names(write, cli):
    name = write("component from, common, average = 0.5 param peak = 2 measure tested = peak * P(from and common)")
    assert cli("eval", name, "--json").values == {"tested": 0.5}


def test_a_model_with_only_gates_is_evaluated(write, cli):
    assert cli("eval", write("component a, b = 0.5 let top = a and b"), "--json").values == {"top": 0.25}


@pytest.mark.parametrize(("text", "hint"), [("component PT-101 = 0.1", "`PT-101`"), ("let g = AND(1)", "all(a, b)")])
def test_hints(write, cli, text, hint):
    assert hint in cli("eval", write(text)).err


def test_indices_from_rates(write, cli):
    lists = "let r = [0.5 / year, 1 / year] let h = [2 * hour, 4 * hour] let n = [300, 100]"
    measures = "measure f = SAIFI_from_rates(r, n, year) measure d = SAIDI_from_rates(r, h, n, year)"
    ran = cli("eval", write(f'import "ccdproof:indices" {lists} {measures}'), "--json")
    assert (ran.values, ran.err) == ({"f": 0.625, "d": 1.75}, "")
