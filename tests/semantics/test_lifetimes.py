"""Under a dynamic gate, what ages is told by its law and by what it depends on, not by how the time is spelled."""

import math

import pytest

from ccdproof import InputError, check_text
from ccdproof.semantics.load import load_text

CLOCK = "param days = 10 param t = days * day param alias = t param r = 0.001 component first = exponential(r, t)"
IN_ORDER = "P(priority_and(first, second))"


@pytest.mark.parametrize(
    ("second", "problem"),
    [
        ("days / 100", "depends on the time through 'days'"),
        ("1 - 0.999**t", "depends on the time"),
        ("if t > 100 then 1 else 0", "depends on the time"),
        ("[0, 0.5, 1][floor(days / 5)]", "depends on the time through 'days'"),
        ("exponential(if t > 100 then r else 0, t)", "rate cannot depend on the time"),
        ("if t > 100 then exponential(r, t) else 0", "rate cannot depend on the time"),
        ("exponential(r, t * t / 240)", "the same time as 'first'"),
        ("exponential(r, if t > 100 then t else 0)", "the same time as 'first'"),
        ("weibull(100, 2, t)", r"must be exponential\(rate, t\)"),
        ("1 - exp(-0.5**2)", r"must be exponential\(rate, t\)"),
        ("exponential(r * t, t)", "rate cannot depend on the time"),
        ("exponential(r, 2 * t)", "the same time as 'first'"),
        ("exponential(r * t, alias)", "rate cannot depend on the time"),
        ("if exponential(r, t) > 0.1 then 1 else 0", "depends on the time"),
        ("exponential(exponential(r, t), t)", "rate cannot depend on the time"),
        ("average(r * t / 10000, r, 0, 1)", "depends on the time"),
        ("exponential(average(r * t, r, 0, 1), t)", "rate cannot depend on the time"),
        ("[exponential(r, t**(j + 1)) for j in range(days)][0]", "variable of a comprehension"),
        ("[exponential(r * t, x) for x in [t, t][0:days]][0]", "variable of a comprehension"),
        ("aged", "nothing is repaired, but it is tested"),
    ],
)
def test_another_law_is_refused(second, problem):
    with pytest.raises(InputError, match=problem):
        load_text(
            f"{CLOCK} param aged = tested(r, 5, t) component second = {second} let g = priority_and(first, second)"
        )


@pytest.mark.parametrize(
    "second",
    [
        "exponential(r, t)",
        "exponential(r, day * days)",
        "exponential(0.001, 240)",
        "1 - exp(-(r * t))",
        "named",
        "if days > 5 then named else 0",
    ],
)
def test_the_exponential_law_is_known_however_it_is_reached(write, cli, second):
    text = f"{CLOCK} param named = exponential(r, t) component second = {second} measure m = {IN_ORDER}"
    assert cli("eval", write(text), "--json").values["m"] == pytest.approx((1 - math.exp(-0.24)) ** 2 / 2)


def test_times_that_are_equal_only_now_have_no_mean():
    with pytest.raises(InputError, match="the same time"):
        load_text(f"{CLOCK} component second = exponential(r, 240) measure m = average({IN_ORDER}, t, 0, 9)")


def test_standby_is_never_ignored_in_silence():
    model = "param h = 50 param p = 0.1 component a = 0.1 component b = {} standby cold let g = spare(a, b)"
    with pytest.raises(InputError, match="says how it ages on standby"):
        load_text(model.format("h / 1000"))
    assert "'standby' changes nothing" in load_text(model.format("p")).notes[0]


def test_a_rate_that_shares_a_parameter_with_its_time_is_named():
    (note,) = load_text(
        f"{CLOCK} component second = exponential(1 / days, t) let g = priority_and(first, second)"
    ).notes
    assert "shares 'days' with its time" in note


@pytest.mark.parametrize("name", ["late", "other", "first"])
def test_a_given_is_never_the_module_of_its_name(name):
    model = (
        f"{CLOCK} component second = exponential(r, t) let late = priority_and(first, second) let top = late or first"
    )
    (result,) = check_text(f"{model} theorem t {{ given {name}: event show P({name}) <= P(top) }}")
    assert result.verdict == "refuted"


@pytest.mark.parametrize(
    ("text", "value", "warning"),
    [
        ("param y = 8760 component a, b = exponential(0.5 / y, 2 * y)", (1 - math.exp(-1)) ** 2 / 2, "shares 'y'"),
        (
            "param T = 100 component c = exponential(1, T) component a = T / 1000 component b = exponential(1, 1)",
            0.1 * (1 - math.exp(-1)),
            "depends on 'T'",
        ),
    ],
)
def test_a_parameter_that_only_looks_like_the_modules_time_gets_a_warning(write, cli, text, value, warning):
    ran = cli("eval", write(f"{text} measure m = P(priority_and(a, b))"), "--json")
    assert (ran.values["m"], warning in ran.err) == (pytest.approx(value), True)


def test_a_gate_takes_events_that_were_picked_beside_divisors(write, cli):
    gate = "priority_and([e for e, x in zip([first, second], [1 / r, 2 / r])])"
    text = f"{CLOCK} component second = exponential(r, t) measure m = P({gate})"
    assert cli("eval", write(text), "--json").values["m"] == pytest.approx((1 - math.exp(-0.24)) ** 2 / 2)


@pytest.mark.parametrize("unused", ["", "let unused = spare(first or a or b, s)"])
def test_a_gate_that_is_written_twice_is_one_whatever_else_there_is(unused):
    parts = "component a, b = exponential(r, t) component s, u = exponential(r, t) standby cold"
    gates = load_text(
        f"{CLOCK} {parts} {unused} let x = spare(a or first or b, u) let y = spare(b or a or first, u)"
    ).gates
    assert gates["x"] is gates["y"]


@pytest.mark.parametrize(
    "second", ["1 - exp(-(t**2 * r))", "if 2 > other then 1 - exp(-(t**2 * r)) else exponential(t, r)", "0.001 * t"]
)
def test_a_formula_does_not_say_which_factor_is_the_time(second):
    model = "param t = 10 param r = 0.01 param other = 1 component first = 1 - exp(-(t * r))"
    model += f" component second = {second}"
    with pytest.raises(InputError, match=r"does not say whether '[tr]' is the time"):
        load_text(f"{model} measure m = {IN_ORDER}")


@pytest.mark.parametrize(
    ("first", "second", "rate"),
    [
        ("1 - exp(-(r * t))", "1 - exp(-(s * t))", 0.1),
        ("1 - exp(-(t * r))", "1 - exp(-(t * r))", 0.1),
        ("if n > 1 then 1 - exp(-(r * t)) else 1 - exp(-(0.3 * t))", "1 - exp(-(s * t))", 0.1),
        ("1 - exp(-((r + s) * t))", "1 - exp(-(s * t))", 0.2),
        ("1 - exp(-((0.02 / s) * t))", "1 - exp(-(s * t))", 0.2),
        ("exponential([r, hazard][0], t)", "exponential(s, t)", 0.1),
        ("1 - exp(-(none * t))", "1 - exp(-(s * t))", 0),
        ("exponential(0.1 * exponential(0.01, other), t)", "exponential(s, t)", 0.1 * (1 - math.exp(-1))),
        ("exponential(0.1 * (1 - exp(-(0.01 * other))), t)", "exponential(s, t)", 0.1 * (1 - math.exp(-1))),
        ("[exponential(0.1 * (k + 1), t) for k in range(n)][1]", "exponential(s, t)", 0.2),
    ],
)
def test_a_rate_that_is_constant_in_the_time_is_read(first, second, rate):
    parameters = "param t = 10 param other = 100 param r = 0.1 param s = 0.1 param none = 0 param n = 2"
    parameters += " param hazard = t / other"
    value = (1 - math.exp(-1)) - 0.1 / (rate + 0.1) * (1 - math.exp(-10 * (rate + 0.1)))
    model = f"{parameters} component first = {first} component second = {second}"
    assert check_text(f"{model} theorem near {{ show abs({IN_ORDER} - {value:.12f}) < 1e-9 }}").ok


def test_a_dependency_has_a_constant_probability():
    model = f"{CLOCK} component second = exponential(r, t) component cause = exponential(r, t) measure m = {IN_ORDER}"
    with pytest.raises(InputError, match="probability of a dependency cannot depend on the time"):
        load_text(f"{model} dependency cause -> first with probability t / 1000")


def test_formulas_that_do_not_start_together_get_a_warning():
    laws = "component first = 1 - exp(-(t * r)) component second = 1 - exp(-((t + 5) * r))"
    notes = load_text(f"param t = 10 param r = 0.01 {laws} measure m = {IN_ORDER}").notes
    assert any("does not say whether 't' is the time" in str(note) for note in notes)


def test_formulas_from_a_comprehension_are_refused():
    laws = "let L = [1 - exp(-(k * t)) for k in range(1, n + 1)] component first = L[0] component second = L[1]"
    with pytest.raises(InputError, match=r"write exponential\(rate, t\)"):
        load_text(f"param t = 1 param n = 2 {laws} measure m = {IN_ORDER}")
