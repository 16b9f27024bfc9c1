"""Dynamic modules: known values, the methods against each other, and each command."""

import math
from fractions import Fraction
from pathlib import Path

import pytest
from dynamic_trees import random_tree

from ccdproof.analysis.evaluation import evaluate
from ccdproof.analysis.simulate import simulate
from ccdproof.quantify.dynamic import chain, solution
from ccdproof.semantics.load import load, load_text
from ccdproof.workers import current

E = math.exp(-1)
PARTS = """
    param t = 1
    component a, b, c = exponential(1, t)
    component cold = exponential(1, t) standby cold
    component warm = exponential(1, t) standby warm(0.5)
"""
PUMPS = f"""{PARTS}
    let feed = spare(a, cold)
    let spray = spare(b, cold)
    dependency c -> a
    diagram d over feed, spray {{ yes skip -> fine  no yes -> some  no no -> dry }}
"""


def value_of(text):
    return evaluate(load_text(text)).values["m"]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("measure m = P(priority_and(a, b))", (1 - E) ** 2 / 2),
        ("measure m = P(priority_and(a, b, c))", (1 - E) ** 3 / 6),
        ("measure m = P(priority_and(a, a or b))", (1 - E**2) / 2),
        ("measure m = P(priority_or(a, b))", (1 - E**2) / 2),
        ("measure m = P(spare(a, cold))", 1 - 2 * E),
        ("let s = spare(a, cold) measure m = P(cold)", 1 - 2 * E),
        ("measure m = P(spare(a, warm))", 1 - 3 * E + 2 * E**1.5),
        ("let s = spare(b, cold) measure m = P(spare(a, cold) and s)", 1 - 4 * E + 5 * E**2),
        ("sequence a, b, c measure m = P(c)", 1 - 2.5 * E),
        ("exclusive a, b measure m = P(a)", (1 - E**2) / 2),
        ("dependency a -> b dependency b -> c measure m = P(c)", 1 - E**3),
        (
            "dependency a -> b, c with probability 0.5 measure m = P(b and c)",
            0.5 * (1 - E) + (0.5 + 0.5 * E) * (1 - E) ** 2,
        ),
        ("component d = 0.25 measure m = P(spare(d, cold))", 0.25 * (1 - E)),
        ("measure m = average(P(spare(a, cold)), t, 0, 1)", 3 * E - 1),
        (
            "subsystem S { component x, y = exponential(1, t) sequence x, y fails y }"
            "instance p, q = S measure m = P(p and q)",
            (1 - 2 * E) ** 2,
        ),
    ],
)
def test_known_values(text, expected):
    assert float(value_of(PARTS + text).value) == pytest.approx(expected, rel=1e-12)


def test_stiff_rates_and_a_long_mission():
    parts = "param t = 1e6 component a = exponential(1e-12, t) component b = exponential(1e5, t) standby cold"
    assert float(value_of(f"{parts} measure m = P(spare(a, b))").value) == pytest.approx(
        -math.expm1(-1e-6 + 1e-17), rel=1e-13
    )


def test_an_open_order_gives_the_range_over_all_orders():
    found = value_of(f"{PARTS} component x, y = 0 dependency a -> x, y measure m = P(priority_and(x, y))")
    assert (found.value, found.lower, float(found.upper)) == (None, 0, pytest.approx(1 - E))


@pytest.mark.parametrize("seed", range(60))
def test_poles_uniformisation_symmetries_and_simulation_agree(write, monkeypatch, seed):
    model = load([write(random_tree(seed, overlapping=seed % 3 == 0), "tree.dft")])
    (plain,) = evaluate(model).values.values()
    monkeypatch.setattr(chain, "_WITHOUT_SYMMETRIES", 1)
    monkeypatch.setattr(solution, "_QUICK_WORK", -(10**9))
    (merged,) = evaluate(model).values.values()
    (sampled,) = simulate(model, model.results(), 5000, seed, 0.9999).values()
    assert abs(plain.lower - merged.lower) + abs(plain.upper - merged.upper) < Fraction(1, 10**14)
    assert max(plain.lower, merged.lower, sampled.lower) <= min(plain.upper, merged.upper, sampled.upper)


def test_a_module_that_does_not_fit_is_bounded():
    parts = " ".join(f"component c{i} = exponential({i + 1} / 50, t)" for i in range(11))
    gate = "priority_and(atleast(3, c0, c1, c2, c3, c9, c10), atleast(3, c4, c5, c6, c7, c8))"
    text = f"param t = 1 {parts} measure m = P({gate})"
    exact = value_of(text).value
    with current.running(0.1):
        rough = evaluate(load_text(text))
    assert rough.values["m"].lower < exact < rough.values["m"].upper < 0.6
    assert "is too large to solve" in rough.notes[0]


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("P(s) == 1 - (1 + r * t) * exp(-r * t)", "refuted"),
        ("q != r or P(s) == 1 - (1 + r * t) * exp(-r * t)", "proved"),
        ("q != 0 or P(s) == 0", "proved"),
        ("y => x", "proved"),
        ("x => y", "refuted"),
    ],
)
def test_theorems_cover_equal_and_zero_rates(write, cli, claim, verdict):
    parts = "param r, q, t component x = exponential(r, t) component y = exponential(q, t) standby cold"
    name = write(f"{parts} let s = spare(x, y) theorem h {{ assume r > 0 and q >= 0 and t > 0 show {claim} }}")
    assert cli("check", name, "--json").results["h"]["verdict"] == verdict


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("component w = weibull(9, 2, t) let g = priority_and(a, w)", "'w' is in the dynamic module"),
        ("component w = repairable(1, 2, t) let g = priority_and(a, w)", "but it is repairable"),
        ("component w = exponential(1, 2 * t) let g = priority_and(a, w)", "the same time"),
        ("let g = spare(a, b)", "say how it ages"),
        ("let g = priority_and(a, not b)", "but not not b"),
        ("let g = spare(a, cold) let h = spare(a, warm)", "the same primary"),
        ("theorem x { show P(spare(a, cold)) < 1 }", "define it before the theorem"),
        ("theorem x { given e: event show P(priority_or(a, e)) < 1 }", "takes two-state components"),
        ("dependency a -> a, b", "is repeated"),
        ("let g = if t == 2 then spare(a, cold) else a and cold", "its own components"),
        ("dependency a -> b or c", "only components"),
    ],
)
def test_what_cannot_be_solved_is_refused_with_its_place(write, cli, text, message):
    ran = cli("eval", write(PARTS + text))
    assert (ran.status, ran.err.startswith("model.ccd:"), message in ran.err) == (2, True, True), ran.err


def test_each_command_handles_a_dynamic_model_or_refuses_it(write, cli):
    values = cli("eval", write(PUMPS), "--json").values
    assert sum(values.values()) == pytest.approx(1)
    assert cli("check", "model.ccd").status == cli("report", "model.ccd").status == 0
    assert all(word in Path("report.html").read_text() for word in ("SPARE", "FDEP", "[primary]", "for t from 0"))
    assert all(
        entry["inside"] for entry in cli("simulate", "model.ccd", "--samples", 20000, "--json").json["values"].values()
    )
    assert "exp(" in cli("formula", "model.ccd", "--event", "feed").out
    assert "counts as one component" in cli("cutsets", "model.ccd").out
    assert cli("importance", "model.ccd", "--json").json["events"]["d.dry"]["probability"] == pytest.approx(
        values["d.dry"]
    )
    for command in (["reduce"], ["convert", "--to", "ccd"]):
        cli(*command, "model.ccd", "-o", "again.ccd")
        assert cli("eval", "again.ccd", "--json").values == values
    for command in (["diff", "model.ccd"], ["convert"], ["draw", "--failed", "a"]):
        ran = cli(*command, "model.ccd")
        assert (ran.status, "this 'spare'" in ran.err) == (2, True)


@pytest.mark.parametrize("seed", range(100, 112))
def test_galileo_goes_to_ccd_and_back(write, cli, seed):
    (expected,) = cli("eval", write(random_tree(seed), "tree.dft"), "--json").json["values"].values()
    assert (
        cli("convert", "tree.dft", "-o", "tree.ccd").status == cli("convert", "tree.ccd", "-o", "back.dft").status == 0
    )
    (found,) = cli("eval", "back.dft", "--json").json["values"].values()
    assert [found["lower"], found["upper"]] == pytest.approx([expected["lower"], expected["upper"]], rel=1e-12)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("A lambda=1 repair=2;", "1:24: the attribute 'repair', for repair, is not supported"),
        ("A lambda=1 cov=0.9;", "the attribute 'cov'"),
        ("A lambda=0,5;", "a decimal point"),
        ("A lambda=1\nB lambda=1;", "is a ';' missing?"),
        ("A xor B C; B prob=1; C prob=1;", "the gate 'xor' is not supported"),
        ("A 2of3 B C; B prob=1; C prob=1;", "does not fit"),
        ("A or A;", "cycle: A -> A"),
        ("A or C;", "'C' is not defined"),
    ],
)
def test_bad_galileo_files(write, cli, text, message):
    assert message in cli("eval", write(f"toplevel A; {text}", "tree.dft")).err


def test_galileo_parameters_comments_and_mission_time(write, cli):
    name = write(
        'param x; toplevel "A"; /* a\nb */ "A" csp "B" "C"; // c\n"B" lambda = 2*x; "C" lambda=1 dorm=0;', "t.dft"
    )
    ran = cli("eval", name, "--set", "x=0.5", "--set", "mission_time=2", "--json")
    assert ran.values == {"A": pytest.approx(1 - 3 * E**2)}


@pytest.mark.parametrize(
    ("text", "verdict"),
    [
        ("component z = 0 theorem h { show (z <=> never) and P(priority_and(z, a)) >= 0 }", "refuted"),
        ("component z = exponential(0, t) theorem h { show priority_and(z, a) <=> never }", "refuted"),
        ("exclusive a, b theorem h { show disjoint(a, b) }", "proved"),
        ("theorem h { given n: integer assume 1 <= n <= 2 show P(atleast(n, a, b)) > 0.2 }", "proved"),
    ],
)
def test_outcomes_of_weight_0_count_and_forbidden_ones_do_not(write, cli, text, verdict):
    assert cli("check", write(PARTS + text), "--json").results["h"]["verdict"] == verdict
