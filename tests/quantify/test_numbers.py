"""`eval`: values, enclosures and ranges."""

import csv
import io
import itertools
import random
from fractions import Fraction

import mpmath
import pytest
import strategies as gen
from hypothesis import given, settings
from hypothesis import strategies as st

from ccdproof import evaluate
from ccdproof.quantify import bounds
from ccdproof.quantify.bdd import circuit
from ccdproof.quantify.estimates import estimate, estimate_or_bound
from ccdproof.semantics.load import load_text
from ccdproof.workers import current

FORTY = ", ".join(f"c{index}" for index in range(40))
COOLING = """
    component power = 0.01 component pump = 0.1 component valve = 0.05
    diagram plant over power or pump, power or valve {
      yes yes -> safe  yes no -> degraded  no yes -> degraded  no no -> damage }
"""


def measured(text, **options):
    model = load_text(text)
    return estimate(model, model.measures, **options)["m"]


def test_shared_components_are_handled_exactly(write, cli):
    ran = cli("eval", write(COOLING), "--json")
    assert ran.values == {"plant.safe": 0.84645, "plant.degraded": 0.1386, "plant.damage": 0.01495}
    assert [path["value"] for path in ran.json["paths"]["plant"]] == [0.84645, 0.04455, 0.09405, 0.01495]
    damage = ran.json["values"]["plant.damage"]
    assert Fraction(damage["lower"]) <= Fraction("0.01495") <= Fraction(damage["upper"])


@pytest.mark.parametrize(
    ("text", "truth"),
    [
        ("component a = exponential(1e-20, 1) measure m = P(a)", lambda: -mpmath.expm1(mpmath.mpf("-1e-20"))),
        ("component a = exponential(1e-90, 1) measure m = P(a)", lambda: -mpmath.expm1(mpmath.mpf("-1e-90"))),
        ("component a, b = exponential(60, 1) measure m = 1 - P(a or b)", lambda: mpmath.exp(-120)),
        (
            "component a = weibull(1e9, 2.5, 3) measure m = P(a)",
            lambda: -mpmath.expm1(-((3 / mpmath.mpf(10**9)) ** 2.5)),
        ),
        ("component a, b = exponential(1e-11, 1) measure m = P(a | a or b)", lambda: 1 / (1 + mpmath.exp("-1e-11"))),
        ("measure m = log(2) + sqrt(3) * sin(1)", lambda: mpmath.log(2) + mpmath.sqrt(3) * mpmath.sin(1)),
    ],
)
def test_twelve_digits_near_0_and_1(text, truth):
    found = measured(text)
    with mpmath.workdps(400):
        lower, upper = (mpmath.mpf(end.numerator) / end.denominator for end in (found.lower, found.upper))
        assert lower <= truth() <= upper < lower * (1 + mpmath.mpf("1e-13"))


@pytest.mark.parametrize(
    ("file", "expected"),
    [
        ("ieee39.ccd", {"FOR_PV": 0.991933212860900, "FOR_steam": 0.0391444096578418, "saidi": 1.58142810754677}),
        ("ieee39.ccd", {"A.interrupted": 0.953420342443850, "load_B": 0.0752242497007617}),
        ("ieee39.ccd", {"load_C": 0.0160034281687041, "D.interrupted": 0.0147799555539423}),
        ("ieee39_script.ccd", {"FOR_steam": 0.0000388700719343120, "saidi": 6.37276953474641}),
    ],
)
def test_the_39_bus_network(examples, file, expected):
    values = evaluate(examples / file)
    assert {name: float(values[name].value) for name in expected} == pytest.approx(expected, rel=1e-14, abs=0)


def test_reliability_indices(write, cli):
    text = """import "ccdproof:indices" component a = 0.1 component b = 0.2
              let L = [a, b] let hours = [4, 10] let n = [100, 300]
              measure f = SAIFI(L, n) measure d = SAIDI(L, hours, n) measure c = CAIDI(L, hours, n)
              measure s = ASAI(L, hours, n, 100) measure e = ENS(L, hours, [5, 7])"""
    assert cli("eval", write(text), "--json").values == {"f": 0.175, "d": 1.6, "c": 64 / 7, "s": 0.984, "e": 16}


@settings(max_examples=60)
@given(
    gen.events(list("abcd")),
    st.lists(st.lists(gen.CHANCES, min_size=2, max_size=2).map(sorted), min_size=4, max_size=4),
)
def test_a_range_is_that_of_the_corners(event, ranges):
    declared = "".join(
        f"component {name} in [{low}, {high}]\n" for name, (low, high) in zip("abcd", ranges, strict=True)
    )
    corners = [gen.probability(event, dict(zip("abcd", corner, strict=True))) for corner in itertools.product(*ranges)]
    found = measured(f"{declared} measure m = P({event})")
    assert found.tight
    assert found.lower <= min(corners) and max(corners) <= found.upper
    assert (float(found.lower), float(found.upper)) == pytest.approx((min(corners), max(corners)), rel=1e-12, abs=0)


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("param q in [0.1, 0.8] component a, b = q measure m = P(exactly(1, a, b))", 0.18, 0.5),
        ("param t in [0.1, 3] component a, b = exponential(1, t) measure m = P(a and not b)", 0.0473083161911976, 0.25),
        ("component a, b in [0.1, 0.2] measure m = P(a | a or b)", 0.1 / 0.28, 0.2 / 0.28),
        ("param s in [0.1, 0.2] component v {ok = rest, x = s, y = 0.3} measure m = P(v.ok)", 0.5, 0.6),
        ("component a in [0.01, 0.1] component b in [0.1, 0.2] measure m = P(b | a)", 0.1, 0.2),
        ("component a in [0, 0.1] component b in [0.1, 0.2] measure m = P(a and b | a)", 0.1, 0.2),
        ("param t in [0, 100] component a = weibull(100, 0.5, t) measure m = P(a)", 0, 0.6321205588285577),
        (f"component {FORTY} in [0.01, 0.02] measure m = P(exactly(1, {FORTY}))", 0.4 * 0.99**39, 0.8 * 0.98**39),
        ("param q in [0.5, 7] component a = q measure m = P(a)", 0.5, 1),
    ],
)
def test_tight_ranges(text, low, high):
    found = measured(text)
    assert (found.value, found.tight) == (None, True)
    assert (float(found.lower), float(found.upper)) == pytest.approx((low, high), rel=1e-12)


def test_a_large_monotone_model_is_tight_even_if_its_rows_hide_that():
    left, right = (", ".join(f"{side}{index}" for index in range(40)) for side in "ab")
    found = measured(f"""component {left}, {right} in [0.001, 0.002]
        diagram d over any({left}), any({right}) {{ no yes -> bad  yes no -> bad  no no -> bad }}
        measure m = P(d.bad)""")
    assert (float(found.lower), float(found.upper)) == pytest.approx((1 - 0.999**80, 1 - 0.998**80), rel=1e-12)


def test_a_range_is_not_called_tight_where_another_component_limits_it():
    found = measured("param x in [0, 1] component a = 2 * x component b = x measure m = P(b)")
    assert (found.upper >= Fraction(1, 2), found.tight) == (True, False)


def test_what_cancels_is_zero():
    assert measured("component a, b = exponential(1, 1) measure m = P(a and b) - P(a) * P(b)").value == 0


def test_open_values_are_null(write, cli):
    text = "param r param p in [-1, 1] component a = exponential(r, 1) measure m = P(a) measure k = r measure q = 1 / p"
    values = cli("eval", write(text), "--json").json["values"]
    assert [[entry[key] for key in ("value", "lower", "upper")] for entry in values.values()] == [
        [None, 0, 1],
        [None, None, None],
        [None, None, None],
    ]


@pytest.mark.parametrize(("limit", "verdict"), [("0.2501", "proved"), ("0.2499", "refuted")])
def test_a_requirement_over_a_whole_range(write, cli, limit, verdict):
    text = f"param t in [0.1, 3] component a, b = exponential(1, t) theorem r {{ show P(a and not b) < {limit} }}"
    assert cli("check", write(text), "--json").results["r"]["verdict"] == verdict


def tangled_tree(size, seed=0):
    rng = random.Random(seed)
    names = [f"c{index}" for index in range(size)]
    cuts = ", ".join(f"all({', '.join(rng.sample(names, 3))})" for _ in range(2 * size))
    return f"component {', '.join(names)} = 0.013 measure m = P(any({cuts}) and not c0)"


def test_the_vectorised_sum_encloses_the_exact_one(monkeypatch):
    text = tangled_tree(24)
    monkeypatch.setattr("ccdproof.quantify.quantifier._EXACT_FIRST_BELOW", 10**9)
    exact = measured(text)
    monkeypatch.undo()
    monkeypatch.setattr(circuit.Circuit, "is_large", True)
    rounded = measured(text)
    assert rounded.lower < exact.lower == exact.upper < rounded.upper < rounded.lower * (1 + Fraction(1, 10**14))


@pytest.mark.parametrize("seed", range(4))
def test_bounds_hold_when_gates_do_not_fit(monkeypatch, seed):
    text = tangled_tree(16, seed)
    monkeypatch.setattr(bounds, "_LARGEST_DIAGRAM", 30)
    rough, exact = measured(text, rough=True), measured(text)
    assert 0 < rough.lower < exact.value < rough.upper < 0.1
    assert rough.value is None


def test_a_model_that_does_not_fit_is_bounded_with_a_note():
    model = load_text(tangled_tree(30))
    with current.running(megabytes=0.02):
        found, notes = estimate_or_bound(model, model.measures)
    assert found["m"].lower <= estimate(model, model.measures)["m"].value <= found["m"].upper
    assert "memory limit of 0.02 MB" in notes[0]


def test_set_and_sweep(write, cli):
    name = write("param t = 1 param u = 2 * t component a = u / 10 measure m = P(a)")
    assert cli("eval", name, "--set", "t=hour + 1", "--json").values == {"m": 0.4}
    points = cli("eval", name, "--sweep", "t=0:3:3", "--json").json["points"]
    assert [(point["at"], point["values"]["m"]["value"]) for point in points] == [(0, 0), (1.5, 0.3), (3, 0.6)]
    assert cli("eval", name, "--sweep", "t=1,max(1,2)", "--csv").out.splitlines()[1:] == [
        "m,1,0.2,0.2,0.2",
        "m,2,0.4,0.4,0.4",
    ]
    assert "outside [0, 1]" in cli("eval", name, "--sweep", "t=1,9").err
    assert "no parameter or component 'tt' to set; did you mean 't'?" in cli("eval", name, "--set", "tt=1").err


def test_a_division_by_a_zero_probability_is_located(write, cli):
    ran = cli("eval", write("component a = 0\nmeasure m = P(a | a)"))
    assert (ran.status, ran.err.splitlines()[0]) == (2, "model.ccd:2:9: 'm' has no value: division by zero")


def test_csv_keeps_names_from_running_as_formulas(write, cli):
    rows = list(csv.reader(io.StringIO(cli("eval", write('measure `=1+1,"x"` = -2'), "--csv").out)))
    assert rows[1] == ['\'=1+1,"x"', "-2", "-2", "-2"]
