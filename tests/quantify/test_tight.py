"""`tight` against true ranges."""

import itertools
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ccdproof.quantify.estimates import estimate
from ccdproof.semantics.load import load_text


def measured(text):
    model = load_text(text)
    return estimate(model, model.measures)["m"]


def assert_true_of(found, low, high):
    assert found.lower <= low and high <= found.upper
    if found.tight:
        assert abs(found.lower - low) * 10**11 <= abs(low)
        assert abs(found.upper - high) * 10**11 <= abs(high)


TINY = Fraction(1, 10**30)


@pytest.mark.parametrize(
    ("text", "low", "high"),
    [
        ("param x in [0, 1] param y in [0, 1] component a = x + y component b = x + 1 - y measure m = x", 0, 0.5),
        ("param x in [0, 1] param y component a = y - x component b = 1/2 - y measure m = x", 0, 0.5),
        ("param x in [1, 2] measure m = x + floor(sqrt(2) * sqrt(2))", 3, 4),
        ("param x in [0.1, 0.9] measure m = 1e-30 * (floor(3 * x) + floor(-3 * x))", -TINY, 0),
        (
            "param x in [0, 1] measure m = 1e-30 * ((if x <= 1/3 then 1 else 0) + (if x > 1/3 then 1 else 0))",
            TINY,
            TINY,
        ),
        ("param x in [0, sqrt(2)] measure m = if x * x > 2 then 5 else 1", 1, 1),
        ("param q in [0, 7] component a = q measure m = q", 0, 1),
    ],
)
def test_bounds_that_are_not_the_extremes_are_not_tight(text, low, high):
    assert_true_of(measured(text), Fraction(low), Fraction(high))


def test_a_value_too_small_to_bound_from_below_is_not_tight():
    assert not measured("measure m = exp(-1e9)").tight


@pytest.mark.parametrize(
    "text",
    [
        "param x in [0, 1] measure m = (x - 1/3)**2",
        "param x in [1, sqrt(2)] measure m = x * x",
        "param t in [0, 9] param r in [0, 1] component a = t / 10 component b = exponential(r, t) measure m = P(a)",
        "param x in [1, 2] measure m = 1e-40 * x * (3 - x)",
    ],
)
def test_attained_bounds_are_tight(text):
    assert measured(text).tight


QUARTERS = st.integers(-8, 8).map(lambda n: Fraction(n, 4))
SCALES = st.sampled_from([Fraction(1), TINY, Fraction(-(10**9))])


@settings(max_examples=60)
@given(QUARTERS, QUARTERS, QUARTERS, st.lists(QUARTERS, min_size=2, max_size=2, unique=True).map(sorted), SCALES)
def test_parabolas(a, b, c, ends, scale):
    vertex = [-b / (2 * a)] if a and ends[0] < -b / (2 * a) < ends[1] else []
    values = [scale * (a * x * x + b * x + c) for x in (*ends, *vertex)]
    found = measured(f"param x in [{ends[0]}, {ends[1]}] measure m = ({scale}) * (({a}) * x * x + ({b}) * x + ({c}))")
    assert_true_of(found, min(values), max(values))
    assert found.tight or 0 in (min(values), max(values))


@settings(max_examples=40)
@given(
    st.lists(st.tuples(QUARTERS, st.sampled_from(["<", "<=", "=="]), st.integers(-2, 2)), min_size=1, max_size=3),
    SCALES,
)
def test_steps(steps, scale):
    """Every value is taken at a multiple of 1/8, since the steps are at multiples of 1/4."""
    parts = " + ".join(f"(if x {symbol} {at} then {height} else 0)" for at, symbol, height in steps)
    compare = {"<": Fraction.__lt__, "<=": Fraction.__le__, "==": Fraction.__eq__}
    points = (Fraction(n, 8) for n in range(-8, 9))
    values = [scale * sum(height for at, symbol, height in steps if compare[symbol](x, at)) for x in points]
    assert_true_of(measured(f"param x in [-1, 1] measure m = ({scale}) * ({parts})"), min(values), max(values))


@settings(max_examples=30)
@given(st.sampled_from(["x", "x + y", "x - y", "y * (1 - x)"]), st.sampled_from(["2 * x", "x + y", "x - y", "x / 2"]))
def test_ranges_that_another_component_limits(measure, chance):
    """The extremes over the allowed part lie on the grid."""
    grid = [{"x": Fraction(x, 4), "y": Fraction(y, 4)} for x, y in itertools.product(range(5), repeat=2)]
    values = [eval(measure, point) for point in grid if 0 <= eval(chance, point) <= 1]
    found = measured(f"param x in [0, 1] param y in [0, 1] component a = {chance} measure m = {measure}")
    assert_true_of(found, min(values), max(values))


def test_a_component_that_is_never_a_probability_gives_no_value():
    found = measured("param x in [0, 1] component c = 1.1 + x * x - x * x * x measure m = P(c)")
    assert (found.value, found.tight) == (None, False)


def test_the_values_of_a_common_cause_group_stay_probabilities(write, cli):
    name = write(
        """<opsa-mef><define-fault-tree name="f">
        <define-gate name="top"><and><basic-event name="a"/><basic-event name="b"/></and></define-gate>
        <define-CCF-group name="g" model="beta-factor"><members><basic-event name="a"/><basic-event name="b"/></members>
        <distribution><parameter name="q"/></distribution><factor level="2"><float value="0.5"/></factor>
        </define-CCF-group></define-fault-tree>
        <model-data><define-parameter name="q"><float value="0.1"/></define-parameter></model-data></opsa-mef>""",
        "model.xml",
    )
    ran = cli("eval", name, "--set", "q=[0.5, 2]", "--json")
    assert ran.json["values"]["top"]["upper"] == pytest.approx(0.625)
    assert "speaks only of the values of q" in ran.err
