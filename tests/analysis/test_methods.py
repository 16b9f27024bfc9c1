"""Closed forms, and the three comparison methods: cut sets, importance and Monte Carlo."""

import itertools
import math
import re
from fractions import Fraction

import pytest
import strategies as gen
import sympy
from hypothesis import given, settings

from ccdproof.analysis.cutsets import Wanted, cut_sets
from ccdproof.analysis.families import Families
from ccdproof.analysis.formulas import formulas
from ccdproof.analysis.importance import importance
from ccdproof.analysis.simulate import proportion_interval
from ccdproof.core.errors import InternalError
from ccdproof.semantics.load import load_text

CHANCES = {"a": Fraction(1, 10), "b": Fraction(1, 5), "c": Fraction(1, 3), "d": Fraction(3, 4)}
VALVE = "component v { ok = rest, x = 0.1, y = 0.2 } component a = 0.5"


def top(event, declared=None):
    model = load_text(f"{declared or gen.components(CHANCES)} let top = {event}")
    return model, model.select(["top"])


def primes_by_enumeration(event):
    outcomes = gen.subsets("abcd")

    def implies(cube):
        return all(gen.occurs(event, "abcd", o) for o in outcomes if all((name in o) == way for name, way in cube))

    picks = itertools.product(*[(None, (name, True), (name, False)) for name in "abcd"])
    cubes = [cube for pick in picks if implies(cube := frozenset(filter(None, pick)))]
    return {cube for cube in cubes if not any(other < cube for other in cubes)}


def as_cube(item):
    return frozenset([(name, True) for name in item.failed] + [(name, False) for name in item.working])


@settings(max_examples=60)
@given(gen.events(list("abcd")))
def test_cut_sets_are_the_prime_implicants_most_likely_first(event):
    model, events = top(event)
    expected = primes_by_enumeration(event)
    found = cut_sets(model, events, Wanted(None, 99))["top"]
    assert set(map(as_cube, found.sets)) == expected
    assert found.coherent == all(way for cube in expected for _, way in cube)
    chances = sorted((math.prod(CHANCES[n] if way else 1 - CHANCES[n] for n, way in c) for c in expected), reverse=True)
    leading = cut_sets(model, events, Wanted(None, 2))["top"]
    assert ([item.probability for item in leading.sets], leading.total) == (chances[:2], len(expected))
    low_order = cut_sets(model, events, Wanted(1, 99))["top"]
    assert set(map(as_cube, low_order.sets)) == {cube for cube in expected if sum(way for _, way in cube) <= 1}


@pytest.mark.parametrize(
    ("event", "expected"),
    [
        ("v and a", [(("v.y", "a"), (), "1/10"), (("v.x", "a"), (), "1/20")]),
        ("not v.y and a", [(("a",), ("v.y",), "2/5")]),
        ("v.ok or v.x and v.y", [((), ("v.x", "v.y"), "7/10")]),
    ],
)
def test_cut_sets_with_states(event, expected):
    found = cut_sets(*top(event, VALVE), Wanted(None, 99))["top"]
    assert [(item.failed, item.working, str(item.probability)) for item in found.sets] == expected


def test_open_and_tiny_probabilities_are_ranked_too():
    declared = "component a in [0.4, 0.5] component b = exponential(1e-200, 1) component c = 0.001"
    sets = cut_sets(*top("a or b or c", declared), Wanted(None, 9))["top"].sets
    assert [(item.failed[0], item.probability and float(item.probability)) for item in sets] == [
        ("a", None),
        ("c", 0.001),
        ("b", 1e-200),
    ]


def test_z3_would_reject_a_wrong_cut_set(monkeypatch):
    monkeypatch.setattr(Families, "cheapest_first", lambda *_: iter([(0.0, [0])]))
    with pytest.raises(InternalError, match="Z3 rejects"):
        cut_sets(*top("a and b"), Wanted(None, 9))


@settings(max_examples=50)
@given(gen.events(list("abcd")))
def test_importance_follows_its_definitions(event):
    total = gen.probability(event, CHANCES)
    for mode in importance(*top(event))["top"].modes if total else ():
        failed, working = (gen.probability(event, {**CHANCES, mode.component: way}) for way in (1, 0))
        cubes = [cube for cube in primes_by_enumeration(event) if (mode.component, True) in cube]
        union = " or ".join(" and ".join(f"{'' if way else 'not '}{name}" for name, way in cube) for cube in cubes)
        expected = [
            failed - working,
            (failed - working) * CHANCES[mode.component] / total,
            gen.probability(union or "False", CHANCES) / total,
            failed / total,
            total / working if working else math.inf,
        ]
        assert list(map(float, mode[3:])) == pytest.approx(list(map(float, expected)), rel=1e-14, abs=0)


def test_importance_of_states():
    modes = {mode.component: mode for mode in importance(*top("v.x or v.y and a", VALVE))["top"].modes}
    assert [modes[name].effect for name in ("v.x", "v.y", "a")] == ["alone", "with others", "with others"]
    assert list(map(float, modes["v.y"][3:])) == pytest.approx([0.5 - 0.125, 0.375, 0.5, 2.5, 1.6])


def test_a_state_that_no_cut_set_needs_has_no_share_in_them():
    modes = importance(*top("a and not v.y", VALVE))["top"].modes
    assert {mode.component: round(mode.fussell_vesely, 12) for mode in modes} == {"a": 1, "v.x": 0, "v.y": 0}


def test_the_failure_mode_table(write, cli):
    text = "component a, b = 0.1 diagram d over a, b { yes skip -> fine  no yes -> minor  no no -> major }"
    ran = cli("importance", write(text))
    assert re.search(r"\n  a +d.minor +d.major\n  b +- +d.major\n", ran.out)
    assert (
        cli("importance", "model.ccd", "--json").json["events"]["d.major"]["components"]["a"]["risk_reduction"] == "inf"
    )
    assert "needs one value for 'a'" in cli("importance", "model.ccd", "--set", "a=[0, 1]").err


def test_the_three_methods_agree_with_eval_on_the_39_bus_network(cli, examples):
    file = examples / "ieee39.ccd"
    exact = cli("eval", file, "--json").values
    sampled = cli("simulate", file, "--samples", 200_000, "--confidence", 0.999, "--json").json["values"]
    assert all(entry["lower"] <= exact[name] <= entry["upper"] for name, entry in sampled.items())
    assert sampled["saidi"]["upper"] - sampled["saidi"]["lower"] < 0.05
    sets = cli("cutsets", file, "--event", "G1", "--event", "G6", "--json").json["events"]
    assert [item["probability"] for item in sets["G6"]["sets"]] == pytest.approx([exact["FOR_steam"]], rel=1e-13)
    assert 1 - math.prod(1 - item["probability"] for item in sets["G1"]["sets"]) == pytest.approx(
        exact["FOR_PV"], rel=1e-13
    )
    table = cli("importance", file, "--event", "A.interrupted", "--json").json["events"]["A.interrupted"]
    without = cli("eval", file, "--set", "G9.boiler1=0", "--json").values["A.interrupted"]
    assert table["components"]["G9.boiler1"]["risk_reduction"] == pytest.approx(
        exact["A.interrupted"] / without, rel=1e-13
    )


def test_simulation_is_seeded_and_knows_states_and_votes(write, cli):
    name = write(f"{VALVE} measure m = P(exactly(1, v.x, a, not v.y)) measure zero = P(v.x and v.y)")
    first, again, other = (cli("simulate", name, "--samples", 70_001, "--seed", s, "--json").json for s in (1, 1, 2))
    assert first["values"] == again["values"] != other["values"]
    assert first["values"]["m"]["inside"]
    assert first["values"]["zero"]["estimate"] == 0 < first["values"]["zero"]["upper"] < 1e-4


@pytest.mark.parametrize(
    ("hits", "samples", "expected"),
    [
        (0, 100, (0, 0.036217)),
        (5, 20, (0.086571, 0.491046)),
        (20, 20, (0.831567, 1)),
        (5000, 10000, (0.490202, 0.509798)),
    ],
)
def test_confidence_intervals(hits, samples, expected):
    assert list(map(float, proportion_interval(hits, samples, 0.05))) == pytest.approx(expected, abs=1e-6)


@settings(max_examples=30)
@given(gen.events(list("abcd")))
def test_a_formula_has_the_right_value(event):
    model = load_text(f"{gen.components(CHANCES)} measure m = P({event})")
    expression = formulas(model, model.measures, in_parameters=False)["m"].expression
    assert expression.subs({sympy.Symbol(f"P({name})"): p for name, p in CHANCES.items()}) == gen.probability(
        event, CHANCES
    )


def test_formulas_in_parameters_and_subsystems(cli, examples):
    found = cli("formula", examples / "ieee39.ccd", "--parameters", "--event", "saidi", "--json").json["formulas"][
        "saidi"
    ]
    text = re.sub(r"P\(\w+\)", lambda match: f"({found['where'][match[0]]['text']})", found["text"])
    assert float(sympy.sympify(text).subs("t", 8760)) == pytest.approx(1.58142810754677, rel=1e-13)


def test_latex_keeps_names_as_text(write, cli):
    out = cli("formula", write(r"component `\x_{%}` measure m = P(not `\x_{%}`)"), "--latex").out
    assert out == r"\[ m = 1 - P(\text{\textbackslash{}x\_\{\%\}}) \]" + "\n"


def test_a_formula_quotes_names_that_would_read_as_arithmetic(write, cli):
    name = write(
        "param `lam-1` = 1 param E = 2 component `pump-a` = `lam-1` * exp(1) / E**3 measure `m+` = P(`pump-a`)"
    )
    assert cli("formula", name).out == "`m+` = P(`pump-a`)\n"
    assert cli("formula", name, "--parameters").out == "`m+` = exp(1)*`lam-1`/E**3\n"
