"""Whatever a verdict assumes that its author did not write is said beside it, and truly."""

from pathlib import Path

import pytest
from proving import finding

import ccdproof
from ccdproof import claims

YEAR = "param t in [0, 8760] component pump = exponential(0.0001, t)"
CASES, VALUES = "this speaks only of the cases in which ", "this speaks only of the values of "


@pytest.mark.parametrize(
    ("model", "body"),
    [
        (f"{YEAR} component relay = 0.001 * t", "show P(pump) < 0.1"),
        (f"{YEAR} component v {{ ok = rest, stuck = t / 1000 }}", "show P(pump) < 0.1"),
        (f"{YEAR} component v {{ ok = 0.5, stuck = t / 1000 }}", "show P(pump) < 0.1"),
        (f"{YEAR} component relay = sqrt(1000 - t) / 100", "show P(pump) < 0.1"),
        (f"{YEAR} param r component relay = r * t", "assume r == 0.001 show P(pump) < 0.1"),
        (f"{YEAR} param s component unused = 0.001 * s", "assume s == t show P(pump) < 0.1"),
        (f"{YEAR} param on = 1 component relay = 0.001 * t", "show P(if on == 1 then pump else relay) < 0.1"),
        ("param y in [0.2, 0.9] param x component v {ok = y, bad = x} component unused = 2 * x", "show P(v.ok) >= 0.5"),
        ("param q in [0, 7] component unused = q", "show exp(q) < 3"),
        ("param x in [0, 1] param y in [0, 1] component a = x + y component b = x + 1 - y", "show x <= 1/2"),
        ("param t in [0, 1] param x component a = t + x component b = x - 0.5", "show t <= 0.5 or P(a) > 1"),
    ],
)
def test_an_unused_component_never_narrows_a_declared_range(model, body):
    assert finding(body, model).verdict == "refuted"


@pytest.mark.parametrize(
    ("model", "body", "warnings"),
    [
        (
            "param t\ncomponent a = exponential(0.001, t)",
            "show t >= 0",
            [f"{VALUES}t for which each probability lies in [0, 1]: a (<text>:2)"],
        ),
        (
            "param q in [0, 7] component a, b = q",
            "show q <= 1 or P(a and b) > 2",
            [f"{VALUES}q for which each probability lies in [0, 1]: a (<text>:1) and 1 like it"],
        ),
        (
            "param p in [0, 1] param q in [0, 1] component v { ok = p, bad = q }",
            "show P(v.bad) == 1 - p",
            [f"{VALUES}p, q for which each component's states sum to 1: v (<text>:1)"],
        ),
        ("param t component a = exponential(0.001, t)", "assume t >= 0 show P(a) < 1", []),
        (YEAR, "show P(pump) < 0.6", []),
        ("param q component a, b = q", "show (a and b) => a", []),
        ("component a, b", "show P(a and b) <= P(a)", []),
        ("", "given a, b: event show P(if P(a) == 1 then a else b) >= 0", []),
        ("", "given x: number show sqrt(x) >= 0", [f"{CASES}no root is taken of a negative number: sqrt(x)"]),
        ("", "given x: number show log(x) <= x", [f"{CASES}each logarithm is of a positive number: log(x)"]),
        ("", "given x: number show asin(x) == asin(x)", [f"{CASES}each arc sine is of a number in [-1, 1]: asin(x)"]),
        ("", "given x: number show tan(x) == tan(x)", [f"{CASES}each tangent has a value: tan(x)"]),
        ("", "given x, y: number assume y > 0 show x / y * y / x == 1", [f"{CASES}no divisor is 0: x"]),
        ("", "given x: number assume 1 / x > 0 show x > 0", [f"{CASES}no divisor is 0: x"]),
        ("", "given x: number show if 1 / x > 0 then 1 / x > 0 else x < 0", [f"{CASES}no divisor is 0: x"]),
        ("", "given x: number show (if x == 0 then 1 else x / x) == 1", []),
        ("", "given x: number show sqrt(x * x) / (1 + x * x) <= 1", []),
        ("", "given F: [event] show (9 - len(F)) / (9 - len(F)) == 1", [f"{CASES}no divisor is 0: 9 - len(F)"]),
        ("", "given F: [event] show all(P(f) / P(f) == 1 for f in F)", [f"{CASES}no divisor is 0: P(f)"]),
        ("", "given F: [event] assume all(P(f) > 0 for f in F) show all(P(f) / P(f) == 1 for f in F)", []),
        ("", "given F: [event] show len(F) / len(F) == 1", []),
        (
            "",
            "given F: [event] show (2 - len(F)) / (2 - len(F)) == 1",
            [
                f"{CASES}no divisor is 0: 2 - len(F)",
                "this speaks of only some shapes: nothing gives the statement a value in 1 of the 4 checked, "
                "such as F: 2",
            ],
        ),
        (
            "",
            "given a: event given x: choice assume x == yes => P(a) == 1 show P(a) <= 1",
            ["the assumptions force P(a) to be 0 or 1 where x == yes"],
        ),
        ("param one = 1 component c = one", "given g: event assume P(c and g) == 1/2 show P(g) >= 1/2", []),
        ("", "given a, b: event assume P(if P(a) == 1 then a else b) >= 0 show P(a) <= 1", []),
    ],
)
def test_each_warning_names_its_source(model, body, warnings):
    found = finding(body, model)
    assert (found.verdict, list(found.warnings)) == ("proved", warnings)


@pytest.mark.parametrize(
    ("model", "body", "reason"),
    [
        ("", "given x: number assume x < x show 1 / x == 2", "nothing satisfies the assumptions"),
        ("", "given a: event show P(a | never) == 7", "nothing gives the statement a value"),
        ("param x component a = x - 2 component b = x", "show x == 5", "nothing gives each component a probability"),
    ],
)
def test_vacuous_blames_what_is_to_blame(model, body, reason):
    found = finding(body, model)
    assert (found.verdict, found.reason) == ("vacuous", reason)


def test_restrictions_reach_json_eval_and_the_report(write, cli):
    name = write("param t\ncomponent a = exponential(0.001, t)\nmeasure m = P(a)\ntheorem t0 { show t >= 0 }")
    warning = f"{VALUES}t for which each probability lies in [0, 1]: a (model.ccd:2)"
    assert cli("check", name, "--json").results["t0"]["warnings"] == [warning]
    assert cli("eval", name, "--json").json["warnings"] == [warning]
    cli("report", name)
    assert f"Warning: {warning}" in Path("report.html").read_text()


@pytest.mark.parametrize(
    "body",
    [
        "given F: [event] assume len(F) <= 40 show P(atleast(50, F)) == 0",
        "given a, b: event assume P(b) > 0 show P(a | b) <= 1",
        "given F, G: [event] assume all(P(f) > 0 for f in F) "
        "show all([P(f) / P(f) == 1 for f in F], [P(f) / P(f) == 1 for f in G])",
    ],
)
def test_explain_calls_no_assumption_needless_that_is_needed(write, cli, body):
    result = cli("check", write(f"theorem t {{ {body} }}"), "--explain", "--json", "--bound", 2).results["t"]
    assert (result["ok"], result["unneeded"]) == (True, [])


def test_explain_names_only_the_steps_of_the_proof():
    found = finding("given F: [event] assume independent(F) show P(any(F)) <= 1")
    assert not any(step.startswith("induction on") for step in found.method)
    found = finding("given F, G: [event] show P(all(G)) == prod(P(G[i] | all(G[0:i])) for i in range(0, len(G)))")
    assert [step[:14] for step in found.method if "induction" in step] == ["induction on G"]


@pytest.mark.parametrize(
    ("declaration", "message"),
    [
        ("component c = 1 + exp(-1000)", "the probability of 'c' is outside [0, 1]"),
        ("component c = 1 + exp(-1e9)", "the probability of 'c' is outside [0, 1]"),
        ("component c = exp(1e-900)", "the probability of 'c' is too close to 1 to tell"),
        ("component c = -exp(-1e9)", "the probability of 'c' is outside [0, 1]"),
        ("component c in [0, 1 + exp(-1000)]", "the probability of 'c' is outside [0, 1]"),
        ("param q in [1 + exp(-1000), 2] component c = q", "the probability of 'c' is outside [0, 1]"),
        ("component c = 1 / (sqrt(2) * sqrt(2) - 2)", "the probability of 'c' may have no value"),
        ("component v { a = 0.5 + exp(-1000), b = 0.5 }", "the states of 'v' must sum to 1"),
        ("component v { a = 0.5 - exp(-1000), b = 0.5 }", "the states of 'v' must sum to 1"),
        ("component v { ok = rest, a = 0.5 + exp(-1000), b = 0.5 }", "the states of 'v' must sum to 1"),
    ],
)
def test_a_probability_just_outside_is_refused(declaration, message):
    with pytest.raises(ccdproof.InputError) as caught:
        ccdproof.check_text(declaration)
    assert caught.value.message.startswith(message)


@pytest.mark.parametrize(
    "declaration",
    [
        "component c = exponential(1e-9000, 1)",
        "component c = exponential(1e9, 1)",
        "component c = sqrt(2) * sqrt(2) / 2",
        "component c = tanh(5000)",
        "component c = log(6) - log(2) - log(3)",
        "component c = sin(1)**2 + cos(1)**2",
        "component v { a = exp(-1), b = 1 - exp(-1) }",
    ],
)
def test_a_probability_at_the_edge_is_accepted(declaration):
    assert ccdproof.check_text(declaration).ok


def test_a_term_that_shares_its_parts_is_never_written_as_a_tree():
    x, y = claims.event("a"), claims.event("b")
    for stage in range(40):
        x, y = x | (y & claims.event(f"c{stage}")), y | (x & claims.event(f"d{stage}"))
    assert len(repr(x)) <= 10_000
    assert ccdproof.check_claim(claims.P(x) >= 0, assume=claims.P(x) <= 0.5, timeout=2).verdict in ("proved", "unknown")


def test_shapes_that_a_larger_integer_would_fit_are_not_said_to_be_left_out():
    found = finding("given F: [event] given k: integer assume k > 2 * len(F) show P(atleast(k, F)) == 0")
    assert found.warnings == (
        "with integers from -4 to 4, nothing satisfies the assumptions in 3 of the 4 shapes checked, such as F: 2",
    )


def test_a_forced_probability_names_the_choices_in_lists_that_force_it():
    found = finding("given X: [choice] given b: event assume P(all(box(x, b) for x in X)) == 1 show P(b) >= 0")
    assert found.warnings == ("the assumptions force P(b) to be 0 or 1 for the shape X: 1 where X == [yes]",)
