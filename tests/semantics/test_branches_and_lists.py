"""A fixed number means the same however it is written, and only `if` leaves a term unevaluated."""

import math

import pytest
from proving import finding

from ccdproof import InputError, check_claim, check_text, claims
from ccdproof.certificates.statement import Printed
from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.ground import Grounder
from ccdproof.core.terms import ZERO
from ccdproof.encoding.encoder import Encoder
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.encoding.problem import Problem
from ccdproof.kernel.intervals import by_intervals
from ccdproof.kernel.proof import Goal
from ccdproof.prover.goals.portfolio import always_cells
from ccdproof.semantics.load import load_text
from ccdproof.smt.session import Session

VALVE = "param three = 3 param none = 0 param q in [-1, 1] component valve = q"


@pytest.mark.parametrize(
    "number",
    [
        "if 3 > 4 then P(valve) else q",
        "if three > 4 then P(valve) else q",
        "if three > floor(4.5) then P(valve) else q",
        "if exp(three) < 1 then P(valve) else q",
        "if sqrt(three)**2 != 3 then P(valve) else q",
        "if three > len([q, q, q, q]) then P(valve) else q",
        "if three > 4 and q > 0 then P(valve) else q",
        "[P(valve), q][1]",
        "[P(valve), q][three - 2]",
        "sum([P(valve), q][three - 2:])",
        "q + sum(P(valve) for k in range(none))",
        "q + sum(if k > 5 then P(valve) else 0 for k in range(three))",
        "q + P(atleast(three, valve, valve))",
        "q * P(box(if three > 1 then skip else no, valve))",
    ],
)
def test_a_component_that_is_switched_off_limits_nothing(number):
    assert finding(f"show ({number}) >= 0", VALVE).verdict == "refuted"


def test_a_component_that_may_be_used_limits_its_parameter_and_coq_is_shown_that():
    text = "show (if q > 0.5 then P(valve) else q) >= 0"
    found = finding(text, VALVE)
    assert (found.verdict, "valve" in found.warnings[0]) == ("proved", True)
    study = load_text(f"{VALVE} theorem t {{ {text} }}")
    assert Printed(study.theorems[0], study).definition().count("0 <= q") == 1


def test_no_rule_uses_a_limit_that_is_no_hypothesis():
    study = load_text(f"{VALVE} theorem t {{ show q < 2 }} measure m = P(valve)")
    context = Encoder(study, study.theorems[0].terms, Session(10), most_shared_module)
    claim = build.le(ZERO, study.measures["m"].term)
    with pytest.raises(InternalError, match="no hypothesis"):
        by_intervals(context, Goal((), claim), 1000)
    with pytest.raises(InternalError, match="no hypothesis"):
        Problem(context, (), claim, always_cells)


@pytest.mark.parametrize(
    "number",
    [
        "[y, 2 / y][0]",
        "[y, 2 / y][none]",
        "sum([y, 2 / y][:1])",
        "sum([y, 2 / y][:none + 1])",
        "y + sum([2 / y][1:])",
        "sum(y for unused in [2 / y])",
        "sum(a for a, b in zip([y], [2 / y]))",
        "[y, weibull(y, 2, 1)][0]",
        "y * P(box(skip, if 2 / y > 1 then always else never))",
        "(if none > 1 and 2 / y > 1 then 5 else y)",
    ],
)
def test_what_is_passed_over_is_still_evaluated(number):
    found = finding(f"given y: number show {number} != 0", "param none = 0")
    assert (found.verdict, "no divisor is 0: y" in found.warnings[0]) == ("proved", True)


@pytest.mark.parametrize("number", ["(if none > 1 then 2 / y else y)", "first(y, 2 / y)"])
def test_a_dead_branch_and_an_unused_argument_are_not(number):
    model = "param none = 0 let first(a, b) = a"
    assert finding(f"given y: number show {number} != 0", model).verdict == "refuted"


def test_a_list_with_divisors_stays_written_out():
    study = load_text("param a = 2 param b = 4 let rates = [1 / a, 1 / b, 1] measure m = dot(rates[:2], [8, 8])")
    assert Grounder().ground(study.measures["m"].term).value == 6


@pytest.mark.parametrize(
    "lists", ["range(none)", "range(none), if none > 1 then [7] else []", "[x for x in range(none)], [1, 2][2 + none:]"]
)
def test_no_mixture_of_empty_lists_has_an_extreme(lists):
    assert finding(f"show min({lists}) == 0", "param none = 0").verdict == "vacuous"
    with pytest.raises(InputError, match="min is taken of an empty list"):
        load_text(f"param none = 0 measure m = min({lists})")


def test_an_engine_refuses_a_term_that_has_no_meaning_yet():
    written = load_text("measure m = exponential(0.1, 2)").written
    with pytest.raises(InternalError, match="meaning"):
        Grounder().ground(written.measures["m"].term)


def test_a_switch_keeps_both_branches_where_it_is_varied_or_written(write, cli):
    path = write("param on = 1 component a = 0.25 component b = 0.5 measure m = if on > 0 then P(a) else P(b)")
    assert "P(b)" in cli("formula", path).out
    write(cli("convert", path, "--to", "ccd").out, "again.ccd")
    assert cli("eval", "again.ccd", "--set", "on=0", "--json").values == {"m": 0.5}


def test_a_switch_over_an_uncertain_number_is_thrown_in_each_sample(write, cli):
    path = write("param u ~ uniform(0, 1) measure m = if u > 0.75 then 1 else 0")
    assert cli("uncertainty", path, "--json").json["values"]["m"]["mean"] == pytest.approx(0.25, abs=0.02)


def test_a_gate_that_is_switched_off_does_not_become_an_outcome():
    study = load_text(
        "param on = 1 component a, b = 0.1 let x = a or b let y = a and b let top = if on > 0 then x else y"
    )
    assert list(study.outcomes()) == ["top"]


@pytest.mark.parametrize(
    "number", ["sum(k for k in range(big))", "factorial(big)", "sum(1 for a in range(n) for b in range(n))"]
)
def test_a_theorem_that_is_too_large_to_write_out_spoils_nothing_else(number):
    study = load_text(f"param big = 10**9 param n = 15000 measure m = 1 theorem t {{ show {number} > 0 }}")
    assert list(study.measures) == ["m"]


def test_only_the_divisors_of_what_is_passed_over_count():
    assert finding("show [P(valve) / (q + 2), 1 / (q + 2), q][2] >= 0", VALVE).verdict == "refuted"


def test_what_is_passed_over_changes_no_value_and_survives_conversion(write, cli):
    text = """param t = 1 param a = 4 param b = 2 let rates = [1 / a, 1 / b]
        component c = exponential(rates[0], t) measure m = P(c)
        theorem kept { given y: number show [y, 1 / y][0] != 0 }"""
    for suffix in ("xml", "ccd"):
        write(cli("convert", write(text), "--to", suffix).out, f"again.{suffix}")
        values = cli("eval", f"again.{suffix}", "--set", "t=8", "--json").values
        assert values["m"] == pytest.approx(1 - math.exp(-2))
    assert cli("check", "again.ccd", "--json").results["kept"]["verdict"] == "proved"
    assert cli("eval", write("param y measure m = [0.5, 1 / y][0]"), "--json").values == {"m": 0.5}


def test_a_claim_from_python_keeps_its_divisors_too():
    y = claims.number("y")
    picked = claims.if_then_else(y == y, [y, 1 / y], [y, y])
    assert check_claim(claims.range_of(2).each(lambda k: y / (1 - k * (1 - y)))[0] != 0).verdict == "proved"
    assert check_claim(picked[0] != 0).verdict == "proved"


def test_a_parameter_is_one_and_the_same_in_a_theorem(write, cli):
    path = write("param x in [1, 2] param p = [0.25, 1 / x][0] component a = p theorem same { show P(a) == p }")
    write(cli("convert", path, "--to", "ccd").out, "again.ccd")
    assert cli("check", "again.ccd", "--json").results["same"]["verdict"] == "proved"


@pytest.mark.parametrize("claim", ["p != 0", "[p, x][1] != 0", "sum(x for y in [p]) != 0"])
def test_what_a_parameter_passed_over_does_not_come_back(claim):
    (result,) = check_text(f"param x param p = [1 / x, x][1] theorem t {{ show {claim} }}")
    assert result.verdict == "refuted"
