"""A bad number is refused however it reaches the model, and a doubtful one is named."""

import pytest
from proving import finding

from ccdproof import InputError
from ccdproof.semantics.load import load_text

WAYS_IN = [
    "component c = {}",
    "let q = {} component c = q",
    "let f(x) = x let q = f({}) measure m = q",
    "param on = 1 component c = if on > 0 then {} else 0",
    "param p in [0, 1] component c = if p > 0.5 then {} else 0",
    "param k = 1 component c = [0.5, {}][k]",
    "subsystem S(q) {{ component c = q fails c }} instance s = S({})",
    "component a = 0.5 diagram d from {} over a {{ yes -> x no -> y }}",
]


@pytest.mark.parametrize("way", WAYS_IN)
@pytest.mark.parametrize(
    ("law", "problem"),
    [
        ("repairable(0.01, -24, 100)", "repairable has a negative repair time"),
        ("exponential(-0.01, -100)", "exponential has a negative rate"),
        ("tested(0.01, 1 - exp(1), 100)", "tested has a negative interval"),
    ],
)
def test_a_bad_law_is_refused_where_it_was_written(way, law, problem):
    text = way.format(law)
    with pytest.raises(InputError) as error:
        load_text(text)
    assert error.value.message == problem
    assert text.index(law) < error.value.column <= text.index(law) + len(law)


def test_a_law_in_a_comprehension_over_a_parameter_is_checked_for_each_element():
    text = "param n = {} measure m = sum(exponential(2 - k, 1) for k in range(n))"
    assert load_text(text.format(3)).measures
    with pytest.raises(InputError, match="exponential has a negative rate"):
        load_text(text.format(4))


@pytest.mark.parametrize(
    "text", ["param t = 1 component c = if t > 5 then exponential(1, t - 5) else 0", "let q = 1 / 0"]
)
def test_what_nothing_evaluates_need_make_no_sense(text):
    assert load_text(text).notes == []


def test_a_division_by_zero_is_placed_at_its_own_operator():
    text = "param n = 0 measure a = if n == 0 then 0 else 1 / n let late = 2 / 3 * n / 4 / n * 5 measure b = late"
    with pytest.raises(InputError, match="division by zero") as error:
        load_text(text)
    assert error.value.column == text.index("/ n * 5") + 1


@pytest.mark.parametrize("value", ["2 * floor(tanh(900)) - 1", "floor(1 - exp(-2000)) - 0.5", "-abs(exp(-3000))"])
def test_a_floor_is_not_taken_from_floating_point(value):
    with pytest.raises(InputError, match="the probability of 'c'"):
        load_text(f"component c = {value}")


def test_phi_says_what_a_members_causes_sum_to():
    (note,) = load_text("component a, b, c = 0.01 common phi(0.5, 0.25, 0.25)").notes
    assert "sum to 0.0125 and not to 0.01" in note
    assert load_text("component a, b = 0.01 common phi(0.75, 0.25)").notes == []
    assert load_text("component a, b, c = 0.01 common phi(0.75, 0, 0.25)").notes == []


DIAGRAMS = """
component a = 0.5
diagram slow from 2 over a { yes -> calm no -> storm }
diagram fast from 10 over a { yes -> calm no -> storm }
let alias = fast.storm
let per_year(c) = frequency(c)
"""


@pytest.mark.parametrize(
    ("measure", "value"),
    [
        ("frequency(alias)", 5),
        ("per_year(slow.storm) + per_year(fast.storm)", 6),
        ("sum(frequency(c) for c in [slow.storm, alias])", 6),
        ("frequency(alias or fast.calm)", 10),
    ],
)
def test_a_consequence_keeps_its_diagram(write, cli, measure, value):
    assert cli("eval", write(f"{DIAGRAMS} measure m = {measure}"), "--json").values["m"] == value


@pytest.mark.parametrize(
    ("measure", "problem"),
    [
        ("frequency(slow.storm or alias)", "slow and fast"),
        ("per_year(alias and slow.calm)", "fast and slow"),
        ("frequency(a)", "no diagram"),
    ],
)
def test_a_frequency_is_of_one_diagram(measure, problem):
    with pytest.raises(InputError, match=problem):
        load_text(f"{DIAGRAMS} measure m = {measure}")


XML = """<opsa-mef><define-fault-tree name="F"><define-gate name="Leak"><basic-event name="Seal"/></define-gate>
<define-basic-event name="Seal">{}</define-basic-event></define-fault-tree></opsa-mef>"""
AGEING = '<exponential><float value="0.001"/><system-mission-time/></exponential>'


@pytest.mark.parametrize("order", [("a.dft", "b.xml"), ("b.xml", "a.dft")])
def test_no_file_sets_the_mission_time_of_another_format(write, cli, order):
    write('toplevel "Stop"; "Stop" lambda=0.5;', "a.dft")
    path = write('import "{}" import "{}"'.format(*order))
    write(XML.format(AGEING), "b.xml")
    ran = cli("eval", path)
    assert (ran.status, "--set mission_time" in ran.err) == (2, True)
    values = cli("eval", path, "--set", "mission_time=2", "--json").values
    assert values == pytest.approx({"Stop": 0.6321205588, "Leak": 0.0019980013})
    write(XML.format('<float value="0.25"/>'), "b.xml")
    assert cli("eval", path, "--json").values == pytest.approx({"Stop": 0.3934693403, "Leak": 0.25})


def test_a_very_long_number_stops_no_command_with_an_internal_error(write, cli):
    path = write("component a = 1 - (1 - 3e-5)**3000 diagram d over a { skip -> x  yes -> y } measure m = P(a)")
    assert cli("check", path, "--json").results["d:disjoint"]["verdict"] == "refuted"
    ran = cli("formula", path, "--parameters")
    assert (ran.status, "more than 4,000 digits" in ran.err) == (2, True)


@pytest.mark.parametrize(
    "claim",
    [
        "floor(tanh(900)) == 0",
        "floor(exp(-1e-800)) == 0",
        "floor(sqrt(4 - 1e-800)) == 1",
        "sqrt(11 + 6 * sqrt(2)) - 3 - sqrt(2) + 1e-800 * (sqrt(5 + 2 * sqrt(6)) + sqrt(3)) > 0",
    ],
)
def test_what_is_too_close_to_call_is_never_refuted(claim):
    found = finding(f"show {claim}", timeout=1)
    assert (found.verdict in ("proved", "unknown"), found.is_bug) == (True, False)


def test_a_floor_at_a_whole_number_is_found_exactly():
    assert finding("show floor(sqrt(2)**2) == 1").verdict == "refuted"
