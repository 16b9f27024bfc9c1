"""`uncertainty`, against the distributions' own moments and quantiles."""

import math
from pathlib import Path

import pytest


def sampled(write, cli, text, *flags):
    ran = cli("uncertainty", write(text), "--samples", 200_000, "--json", *flags)
    assert ran.status == 0, ran.err
    return ran.json["values"]


@pytest.mark.parametrize(
    ("law", "mean", "sd"),
    [
        ("uniform(1, 3)", 2, 1 / math.sqrt(3)),
        ("normal(5, 2)", 5, 2),
        ("gamma(4, 0.5)", 2, 1),
        ("beta(2, 3)", 0.4, 0.2),
        ("lognormal(2, 1.5)", 2, 2 * math.sqrt(math.expm1((math.log(1.5) / 1.6448536) ** 2))),
        ("histogram(0, 1, 3, 2, 1)", 0.75, math.sqrt(0.75 / 3 + 0.25 * 7 / 3 - 0.75**2)),
    ],
)
def test_each_law_has_its_moments_and_counts_as_its_mean_elsewhere(write, cli, law, mean, sd):
    found = sampled(write, cli, f"param x ~ {law} measure m = x")["m"]
    assert abs(found["mean"] - mean) < 4 * found["standard_error"] < 0.02
    assert found["sd"] == pytest.approx(sd, rel=0.01)
    assert cli("eval", "model.ccd", "--json").values["m"] == pytest.approx(mean)


def test_the_error_factor_is_at_95_percent(write, cli):
    quantiles = sampled(write, cli, "param x ~ lognormal(1e-3, 10) measure m = x")["m"]["quantiles"]
    assert quantiles["0.95"] / quantiles["0.5"] == pytest.approx(10, rel=0.03)


def test_a_parameter_is_drawn_once_for_all_its_users(write, cli):
    parts = (
        "param p, q ~ uniform(0, 1) component a, b = p component c = q component v { ok = rest, x = p / 2, y = q / 2 }"
    )
    found = sampled(
        write, cli, f"{parts} measure same = P(a and b) measure apart = P(a and c) measure state = P(v.y and c)"
    )
    assert [entry["mean"] for entry in found.values()] == pytest.approx([1 / 3, 1 / 4, 1 / 6], rel=0.01)


def test_it_is_seeded_and_a_set_parameter_is_fixed(write, cli):
    text = "param r ~ lognormal(1e-20 / hour, 3) component a = exponential(r, 1 * year) measure m = P(a)"
    first, again, other = (sampled(write, cli, text, "--seed", seed) for seed in (1, 1, 2))
    assert first == again != other
    assert first["m"]["mean"] == pytest.approx(8.76e-17, rel=0.02, abs=0)
    assert sampled(write, cli, text, "--set", "r=1e-6/hour")["m"]["sd"] == 0


def test_a_dynamic_module_keeps_its_digits(write, cli):
    parts = "param t = 1 param r ~ uniform(0, 1e-9) component a, b = exponential(r, t) standby cold"
    found = cli("uncertainty", write(f"{parts} measure m = P(spare(a, b))"), "--samples", 500, "--json").json["values"][
        "m"
    ]
    assert abs(found["mean"] - 1e-18 / 6) < 4 * found["standard_error"] < 1e-19


def test_what_is_clipped_or_left_out_is_said(write, cli):
    text = "param t = 1 param p ~ normal(0.1, 0.2) component a = p measure m = P(a) measure n = average(p * t, t, 0, 1)"
    ran = cli("uncertainty", write(text))
    assert all(part in ran.err for part in ("outside [0, 1]", "left out: n"))


def test_the_report_plots_the_spread(write, cli):
    assert cli("report", write("param p ~ beta(2, 50) component a = p measure m = P(a)")).status == 0
    assert "m: the chance that it is below each value" in Path("report.html").read_text()


@pytest.mark.parametrize(
    ("parts", "problem"),
    [
        (
            "param t = 1 param r ~ normal(1, 2) component a, b = exponential(r, t) let e = priority_and(a, b)",
            "is negative",
        ),
        ("param p ~ uniform(0.2, 0.4) component e { ok = 0.5, s = p, l = 0.2 }", "states do not sum to 1"),
        ("param p ~ uniform(0, 0.2) component e, b = 0.1 common phi(0.9, p)", "phi do not sum to 1"),
        ("param p ~ uniform(0, 0.8) component e { ok = rest, s = p, l = 0.5 }", "this state is negative"),
        ("param x ~ uniform(-1e400, 1e400) component e = 0.1", "no value in floating point"),
        ("param x ~ uniform(-1e308, 1e308) component e = 0.1", "cannot be drawn"),
        ("param w ~ normal(1, 1) param p ~ histogram(0, 0.1, w, 0.2, 1) component e = p", "weights of 0 or more"),
        ("param w ~ normal(0.1, 1) param p ~ lognormal(w, 3) component e = p", "a mean of 0 or more"),
        ("param s param p ~ normal(0.1, s) component e = p", "--set s=VALUE"),
    ],
)
def test_draws_that_make_no_model_are_refused(write, cli, parts, problem):
    ran = cli("uncertainty", write(f"{parts} measure m = P(e)"), "--samples", 100)
    assert ran.status == 2
    assert problem in ran.err


def test_a_negative_frequency_is_refused(write, cli):
    text = "param r ~ normal(0.1, 0.2) component a = 0.1 diagram d from r / year over a { yes -> ok no -> bad }"
    assert "the frequency of this diagram is negative" in cli("uncertainty", write(text)).err


def test_a_group_that_nothing_uses_is_not_judged(write, cli):
    text = "param p ~ uniform(0, 0.2) component e, b = 0.1 common phi(0.9, p) measure m = p"
    assert sampled(write, cli, text)["m"]["mean"] == pytest.approx(0.1, rel=0.01)


@pytest.mark.parametrize("size", ["1e-200", "1e160"])
def test_the_spread_of_a_very_small_or_large_number(write, cli, size):
    found = sampled(write, cli, f"param x ~ normal({size}, {size}) measure m = x")["m"]
    assert (found["mean"], found["sd"]) == pytest.approx((float(size), float(size)), rel=0.02, abs=0)


def test_a_histogram_has_the_unit_of_its_bins(write, cli):
    model = write("param r ~ histogram(0, 1 / hour, 1, 2 / hour, 1) theorem low { show r < 3 }")
    assert "warning" in cli("check", model).err
    assert cli("convert", model, "-o", "again.ccd").status == 0
    assert "1 / hour, 1, 2 / hour, 1)" in Path("again.ccd").read_text()


def test_a_changed_or_lost_law_is_said(write, cli):
    old, new = (write(f"param p ~ lognormal(0.01, {f}) component a = p measure m = P(a)", f"{f}.ccd") for f in (3, 10))
    assert "p: argument 2 of lognormal" in cli("diff", old, new).out
    assert "the distribution of p" in cli("convert", old, "-o", "tree.dft").err
