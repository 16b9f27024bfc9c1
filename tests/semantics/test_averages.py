"""An average gives the model its meaning afresh, with the time varying, so the present time decides nothing."""

import math

import pytest
from proving import finding

from ccdproof import InputError
from ccdproof.semantics.load import load_text


def mean_of(text):
    low, high, *_ = load_text(text).measures["m"].term.value
    return pytest.approx(float(low + high) / 2, rel=1e-9)


@pytest.mark.parametrize("now", [0, 3, 9])
def test_a_branch_that_is_dead_now_counts_when_its_time_comes(now):
    model = f"param t = {now} component grid = 0.2 component fan = 0.5"
    measure = "measure m = average(if t > 6 then P(fan) else 0, t, 0, 8)"
    assert mean_of(f"{model} {measure} dependency grid -> fan") == 0.15
    assert mean_of(f"{model} dependency grid -> fan {measure}") == 0.15
    assert mean_of(f"{model} let x = if t > 6 then fan else grid measure m = average(t * P(fan), t, 0, 2)") == 0.5


@pytest.mark.parametrize("now", [0, 4])
def test_a_range_that_moves_gives_a_range(write, cli, now):
    model = f"param t = {now} component seal in [t / 100, t / 20] measure m = average(P(seal), t, 0, 10)"
    entry = cli("eval", write(model), "--json").json["values"]["m"]
    assert (entry["value"], entry["lower"], entry["upper"]) == (None, pytest.approx(0.05), pytest.approx(0.25))
    assert finding("show m < 0.2", model).verdict == "refuted"
    assert finding("show m > 0.06", model).verdict == "refuted"
    assert finding("show m < 0.26", model).verdict == "proved"


def test_a_mean_over_a_range_stays_tied_to_it():
    model = "param t = 1 param r in [1, 2] component c = exponential(r, t) measure m = average(P(not c), t, 0, 1)"
    assert finding(f"assume r == 2 show m < {(1 - math.exp(-2)) / 2 + 1e-9}", model).verdict == "proved"
    assert finding("show m < 0.5", model).counterexample.bindings == {"r": "1"}
    assert finding("show m <= average(P(not c) + 0.01, t, 0, 1)", model).verdict != "refuted"


@pytest.mark.parametrize(
    ("text", "problem"),
    [
        ("component v { ok = 0.9, bad = 0.1 + t / 100 } let x = P(v.bad)", "the states of 'v' do not sum to 1"),
        ("let x = repairable(0.01, 20, 1) * tested(0.01, 1, 2 - t)", "tested has a negative time"),
        ("component a, b = 0.1 common beta(t / 3) let x = P(a and b)", r"outside \[0, 1\]"),
        ("component c in [t / 10, 0.3] let x = P(c)", "the range of 'c' is empty"),
        ("param u = 1 let x = average(u * t, u, 0, 1)", "itself depends on 't'"),
        ("param u = 1 let x = average(u, u, 0, 1 + t)", "itself depends on 't'"),
        ("param wait = -1 let x = repairable(0.1, wait, t)", "repairable has a negative repair time"),
        ("param z = 0 let x = [1 / z, t][1]", "division by zero"),
        ("component c = if t > 2 then exponential(-1, -1) else 0 let x = P(c)", "negative rate"),
        ("component a = 0.5 diagram d from 1 - t over a { skip -> s } let x = frequency(d.s)", "frequency is negative"),
        ("component a, b = 0.1 common phi(0.5, 0.5 + t / 100) let x = P(a)", "do not sum to 1"),
        ("component a, b = 0.1 dependency a -> b with probability t / 2 let x = P(b)", r"outside \[0, 1\]"),
        ("param open let x = open * t", "needs one value for 'open'"),
    ],
)
def test_what_would_be_refused_at_some_time_has_no_mean(text, problem):
    with pytest.raises(InputError, match=problem):
        load_text(f"param t = 0 {text} measure m = average(x, t, 0, 4)")


@pytest.mark.parametrize(
    ("text", "mean"),
    [
        ("component v { ok = 1 - t / 8, bad = t / 8 } let x = P(v.ok)", 0.75),
        ("let x = if t > 3 then exponential(1, t - 3) else 0", math.exp(-1) / 4),
        ("let x = t * average(t, t, 0, 6)", 6),
        ("param on = 0 component c = exponential(1, 2 - t) let x = if on > 0 then P(c) else t", 2),
        ("param double = 2 * t let x = double", 4),
    ],
)
def test_what_makes_sense_all_along_has_one(text, mean):
    assert mean_of(f"param t = 0 {text} measure m = average(x, t, 0, 4)") == mean


def test_an_average_cannot_depend_on_itself():
    with pytest.raises(InputError, match="depends on itself"):
        load_text("param t = 1 component a = t / 2 component b = average(P(a), t, 0, 1) dependency b -> a")


def test_a_parameter_that_chose_the_paths_of_an_event_tree_cannot_vary(write, cli):
    write(
        """<opsa-mef><define-event-tree name="E"><define-sequence name="S"/><initial-state><if>
        <gt><system-mission-time/><float value="10"/></gt><collect-expression><float value="0.5"/></collect-expression>
        </if><sequence name="S"/></initial-state></define-event-tree></opsa-mef>""",
        "tree.xml",
    )
    ran = cli("eval", write('import "tree.xml" measure m = average(E.S, mission_time, 0, 20)'))
    assert (ran.status, "chooses an event tree's paths" in ran.err) == (2, True)


def test_averages_that_look_alike_are_different_symbols(write, cli):
    padding = " + ".join(f"{k} * t" for k in range(1, 70))
    averages = [f"average({padding} + {own} + {padding}, t, 0, 1)" for own in (1, 2)]
    out = cli("formula", write(f"param t = 1 measure gap = {averages[0]} - {averages[1]}")).out
    assert out.count("average(") == 2


@pytest.mark.parametrize(
    "rest", ["measure m = if mean > 0.1 then 1 else 0", "param q ~ normal(mean, 0.001) measure m = q"]
)
def test_uncertainty_never_holds_an_average_at_its_mean_in_silence(write, cli, rest):
    path = write(f"param t = 1 param r ~ uniform(0, 0.3) let mean = average(r * t, t, 0, 1) measure n = r {rest}")
    ran = cli("uncertainty", path, "--json")
    assert (list(ran.json["values"]), "left out: m" in ran.err) == (["n"], True)


@pytest.mark.parametrize(
    "rest", ["component c in [0, q]", "param u in [0, q] component c = u", "component c, d = 0.1 common beta(q)"]
)
def test_what_is_made_from_an_average_is_written_after_it(write, cli, rest):
    path = write(f"param t = 1 component v = t / 4 param q = average(P(v), t, 0, 2) {rest} measure m = P(c)")
    write(cli("convert", path, "--to", "ccd").out, "again.ccd")
    assert cli("eval", "again.ccd", "--json").json["values"] == cli("eval", path, "--json").json["values"]


def test_an_average_that_is_passed_over_says_nothing_of_the_present_time():
    assert finding("show [average(sqrt(t), t, 0, 4), t][1] >= 0", "param t").verdict == "refuted"
    assert mean_of("param t = 0 measure m = average([t, weibull(2 - t, 1, 1)][0], t, 0, 4)") == 2
