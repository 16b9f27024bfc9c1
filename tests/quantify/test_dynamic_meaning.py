"""What dynamic gates mean however they are written, over ranges, in claims about sets, and in Galileo's variants."""

import math
from fractions import Fraction
from pathlib import Path

import pytest
import sympy

from ccdproof.analysis.evaluation import evaluate
from ccdproof.reals.divided_differences import divided_exp
from ccdproof.reals.interval import Interval
from ccdproof.semantics.load import load_text

E = math.exp(-1)
PARTS = """
    param t = 1
    component a, b, c = exponential(1, t)
    component u, v, w = exponential(0, t) standby cold
    component cold = exponential(1, t) standby cold
    component hot = exponential(1, t) standby hot
"""


@pytest.mark.parametrize(
    ("one", "other"),
    [
        ("u or v", "v or u"),
        ("u and (v and w)", "(w and u) and v"),
        ("atleast(2, u, v, w)", "(u and v) or (w and (v or u))"),
        ("u", "u or u"),
        ("u and u", "u"),
        ("spare(u or v, w)", "spare(v or u, w)"),
    ],
)
def test_a_spare_is_one_unit_however_it_is_written(one, other):
    """The spare never fails, so the second gate to need it does."""
    found = evaluate(load_text(f"{PARTS} measure m = P(spare(a, {one}) or spare(b, {other}))"))
    assert float(found.values["m"].value) == pytest.approx((1 - E) ** 2)
    assert not [note for note in found.notes if "overlaps" in note]


def test_inputs_of_a_priority_gate_that_are_the_same_fail_in_order():
    found = evaluate(load_text(f"{PARTS} measure m = P(priority_and(a or b, b or a))"))
    assert float(found.values["m"].value) == pytest.approx(1 - E**2)


@pytest.mark.parametrize(
    ("event", "warning"),
    [
        ("spare(a, u or v) or spare(b, u and v)", "the spare 'u and v' overlaps 'u or v' in 'u'"),
        ("spare(a, u or v) or spare(b, v or w)", "overlaps 'u or v' in 'v'"),
        ("spare(a or c, c or u)", "overlaps 'a or c' in 'c'"),
        ("spare(a, cold) or (b and cold)", "'cold' is also used outside"),
        ("spare(a, cold and hot) or hot", "'hot' is also used outside"),
        ("spare(a, priority_and(u, v), w) or spare(b, w)", "has a priority gate"),
        ("spare(a, hot) or (b and hot)", None),
        ("spare(a, cold) or spare(b, cold) or a", None),
        ("spare(a, priority_and(u, v), w)", None),
    ],
)
def test_a_difference_from_storm_has_a_warning(event, warning):
    notes = [note for note in load_text(f"{PARTS} measure m = P({event})").notes if "Storm" in note]
    assert [warning in note for note in notes] == ([True] if warning else [])


@pytest.mark.parametrize("top", ["x", "x and y", "priority_or(x, z)"])
def test_each_instance_makes_its_own_draw(write, cli, top):
    name = write(f"""
        component quake = 0.8
        component x, y, z = 0
        subsystem Tank {{ dependency quake -> x, y with probability 0.5 fails never }}
        instance p, q = Tank
        measure m = P({top})
    """)
    assert cli("eval", name, "--json").values["m"] == pytest.approx(0.6)
    sampled = cli("simulate", name, "--samples", 20000, "--json").json["values"]["m"]
    assert sampled["estimate"] == pytest.approx(0.6, abs=0.02)
    for written in ("again.ccd", "again.dft"):
        cli("convert", name, "-o", written)
        assert list(cli("eval", written, "--json").values.values()) == [pytest.approx(0.6)]
    cli("draw", name, "-o", "tree.svg")
    assert "again" in Path("tree.svg").read_text()


@pytest.mark.parametrize(
    ("statements", "event", "is_empty"),
    [
        ("", "priority_and(u, v)", False),
        ("component sound = 0", "priority_and(sound, a)", False),
        ("component sure = 1", "priority_or(a, sure)", False),
        ("dependency a -> b with probability 0 sequence c, b", "b and not c", True),
        ("exclusive a, b", "a and b", True),
        ("let g = spare(a, cold)", "cold and not a", True),
        ("let g = spare(a, cold, u) dependency a -> cold, u with probability 0.5", "u and not a", True),
    ],
)
def test_a_claim_about_sets_has_one_value(write, cli, statements, event, is_empty):
    measure = f"measure m = if ({event}) <=> never then 1 else 0"
    name = write(f"{PARTS} {statements} {measure} theorem h {{ show m == {int(is_empty)} }}")
    assert cli("eval", name, "--json").values["m"] == is_empty
    assert cli("check", name, "--json").results["h"]["verdict"] == "proved"


RANGED = """
    param t = 2
    param r in [0.5, 1.5]
    param q in [0, 1]
    component main = exponential(r, t)
    component one = exponential(1, t) standby cold
    component two = exponential(q, t) standby cold
"""


@pytest.mark.parametrize("event", ["spare(main, one)", "spare(main, one, two)", "not spare(main, two)"])
def test_a_range_may_hold_equal_rates(write, cli, event):
    name = write(f"{RANGED} measure m = P({event})")
    corners = [
        cli("eval", name, "--set", f"r={r}", "--set", f"q={q}", "--json").values["m"] for r, q in ((0.5, 0), (1.5, 1))
    ]
    found = cli("eval", name, "--json").json["values"]["m"]
    assert [found["lower"], found["upper"]] == pytest.approx(sorted(corners), rel=1e-11)
    for share, verdict in ((1.001, "proved"), (0.999, "refuted")):
        name = write(f"{RANGED} let e = {event} theorem h {{ show P(e) < {max(corners) * share} }}")
        assert cli("check", name, "--json").results["h"]["verdict"] == verdict


def test_an_extreme_at_equal_rates_is_found():
    """The spare is in use with the probability (exp(-r) - exp(r - 2)) r / (2 - 2 r), which is 1 / e at r = 1."""
    text = """
        param t = 1 param r in [0.5, 1.25]
        component main = exponential(r, t) component other = exponential(2 - r, t) standby cold
        measure m = P(main and not spare(main, other)) / r
    """
    found = evaluate(load_text(text)).values["m"]
    assert [float(found.lower), float(found.upper)] == pytest.approx([E, E**0.5 - E**1.5], rel=1e-5)
    assert found.lower < E


@pytest.mark.parametrize("points", [(0,), (-1, -1, -1), (-3, 0), (-2, -2, 1), (-1, Fraction(1, 10**40) - 1, -1, -700)])
def test_divided_differences_are_sums_of_residues(points):
    z, exact = sympy.Symbol("z"), [sympy.Rational(point) for point in points]
    expected = sum(
        (sympy.exp(z) / sympy.prod(z - x for x in exact if x != pole)).diff(z, exact.count(pole) - 1).subs(z, pole)
        / math.factorial(exact.count(pole) - 1)
        for pole in set(exact)
    )
    found = divided_exp([Interval.point(Fraction(point)) for point in points], 128)
    assert found.has_digits(30)
    assert found.holds(Fraction(str(expected.evalf(120, maxn=500))))


EVENTS = "A lambda=1; B lambda=1; C lambda=1;"


@pytest.mark.parametrize(
    ("text", "expected", "warning"),
    [
        ("T lambda=1 cov=1.0 res=0 repl=1 repair=0 phases=1;", 1 - E, ""),
        ("T lambda=1 phases=3;", 1 - 2.5 * E, ""),
        ("T and X Y; X lambda=1 phases=2; Y lambda=1 phases=2;", (1 - 2 * E) ** 2, ""),
        ("T csp A X; X lambda=1 phases=2 dorm=0;", 1 - 2.5 * E, "in Storm only on the last"),
        ("T lambda=1 phases=2; D fdep A T;", 1 - 2 * E**2, "in Storm only on the last"),
        ("T 2of3 A D B; D fdep C A;", (1 - E**2) * (1 - E), "left out of the inputs of 'T'"),
        ("T pand D A B; D fdep A C;", (1 - E) ** 2 / 2, "left out of the inputs of 'T'"),
        ("T or D A; D fdep C A;", 1 - E**2, ""),
        ("T or S C; S seq A B;", 1 - E, "DFTCalc reads a 'seq' there as an AND"),
        ("T and M C; M mutex A B;", 1 - E, "the mutex 'M' never fails"),
        ("T pand< A B;", (1 - E) ** 2 / 2, ""),
        ("T pand-excl A B; S seq A B;", 1 - 2 * E, ""),
        ("T por< A B;", (1 - E**2) / 2, ""),
        ("T por-excl X B; X prob=0.5;", 0.5, ""),
    ],
)
def test_galileo_variants(write, cli, text, expected, warning):
    ran = cli("eval", write(f"toplevel T; {text} {EVENTS}", "tree.dft"), "--json")
    assert ran.values == {"T": pytest.approx(expected)}
    assert warning in ran.err if warning else not ran.err
    cli("convert", "tree.dft", "-o", "tree.ccd")
    assert list(cli("eval", "tree.ccd", "--json").values.values()) == [pytest.approx(expected)]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("T pand< A G; G or A B;", "share a cause"),
        ("T por< A B; D fdep C A B;", "share a cause"),
        ("T pand-excl A B; D pdep=0.5 A C; F fdep C B;", "share a cause"),
        ("T pand< A B; S seq A B; D fdep C B;", "share a cause"),
        ("T pand< A X; S seq A X; X prob=0.5;", "share a cause"),
        ("T por-excl X Y; X prob=0.5; Y prob=0.5;", "may fail at the start"),
        ("T lambda=1 phases=2.5;", "'phases' must be a whole number"),
        ("T lambda=1 phases=0;", "'phases' must be a whole number"),
        ("T prob=0.5 phases=2;", "beside a 'lambda'"),
        ("T lambda=1 res=0.5;", "for restoration"),
        ("T 3of3 A B D; D fdep C A;", "2 inputs that can fail"),
        ("T or A; S seq D B; D fdep C A;", "cannot be an input of 'S'"),
    ],
)
def test_galileo_variants_that_are_refused(write, cli, text, message):
    ran = cli("eval", write(f"toplevel T; {text} {EVENTS}", "tree.dft"))
    assert (ran.status, message in ran.err) == (2, True), ran.err


def test_an_importing_file_cannot_tie_the_inputs_of_an_exclusive_gate(write, cli):
    write(f"toplevel T; T pand< A B; {EVENTS}", "tree.dft")
    ran = cli("eval", write('import "tree.dft" dependency A -> B'))
    assert (ran.status, "the exclusive gate at" in ran.err) == (2, True), ran.err
    assert cli("eval", write('import "tree.dft" dependency A -> C')).status == 0


@pytest.mark.parametrize("top", ["any(left, right, other)", "left or (right or other)"])
def test_a_race_that_changes_nothing_leaves_an_average_however_the_gates_nest(write, cli, top):
    parts = "param t = 1 component a, b, cause, other = exponential(1, t) component s = exponential(1, t) standby cold"
    gates = "let left = spare(a or cause, s) let right = spare(b or cause, s)"
    values = cli("eval", write(f"{parts} {gates} measure m = average(P({top}), t, 0, 1)"), "--json").values
    # It works while nothing has failed (rate 4), or one of a and b has (rate 4 again, with the spare awake).
    mean_of_working = (1 - math.exp(-4)) / 4 + 2 * (1 - 5 * math.exp(-4)) / 16
    assert values["m"] == pytest.approx(1 - mean_of_working)
