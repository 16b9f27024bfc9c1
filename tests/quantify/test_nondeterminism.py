"""Races and simultaneous failures: bounds where they matter, and a closed form where they do not."""

import math
from fractions import Fraction

import pytest
from dynamic_trees import racing_tree, rearranged

from ccdproof.analysis.evaluation import evaluate
from ccdproof.analysis.simulate import simulate
from ccdproof.quantify.dynamic import automaton, solution
from ccdproof.semantics.load import load, load_text

E = math.exp(-1)
PARTS = """
    param t = 1
    param r = 1
    component flood = exponential(r, t)
    component x, y, z = 0
    component reserve = exponential(0, t) standby cold
"""
# Only the flood fails anything, and then whichever gate loses the reserve has failed.
RIVALS = [
    "let east = spare(x or flood, reserve) let west = spare(y or flood, reserve)",
    "let west = spare(flood or y, reserve) let east = spare(flood or x, reserve)",
    "let east = spare(spare(x, z) or flood, reserve) let west = spare(y or flood, reserve)",
    "let east = spare(x or flood, reserve) let west = spare(spare(y, z) or flood, reserve)",
    "let east = spare(spare(x or flood, z or flood), reserve) let west = spare(y or flood, reserve)",
    "let east = spare(x or flood, reserve) let west = spare(east or flood, reserve)",
    "dependency flood -> x, y let east = spare(x, reserve) let west = spare(y, reserve)",
]
RACE = PARTS + RIVALS[0]


def ends(estimate):
    return [float(estimate.lower), float(estimate.upper)]


def values_of(text):
    return evaluate(load_text(text)).values


@pytest.mark.parametrize("rivals", RIVALS)
def test_either_gate_may_win_however_the_race_is_written(rivals):
    model = load_text(f"{PARTS} {rivals} measure e = P(east) measure w = P(west) measure one = P(east or west)")
    found, sampled = evaluate(model), simulate(model, model.results(), 4000, 1, 0.999)
    for name in ("e", "w"):
        assert (found.values[name].value, ends(found.values[name])) == (None, pytest.approx([0, 1 - E]))
        assert 0.1 < sampled[name].lower < sampled[name].upper < 0.55
    assert float(found.values["one"].value) == pytest.approx(1 - E)
    assert any("nondeterminism" in note for note in found.notes)


def test_a_gate_does_not_claim_and_wake_a_spare_that_fails_in_the_same_instant():
    sleeper = "component sleeper = exponential(1, t) standby cold"
    gate = "let g = spare(x or flood, spare(y or flood, z or flood) or sleeper)"
    assert values_of(f"{PARTS} {sleeper} {gate} measure m = P(sleeper)")["m"].upper == 0


def test_simulate_draws_the_winner_and_says_so(write, cli):
    ran = cli("simulate", write(f"{RACE} measure m = P(east)"), "--samples", 20000, "--json")
    assert ran.json["values"]["m"]["lower"] < (1 - E) / 2 < ran.json["values"]["m"]["upper"]
    assert "the uniformly random one" in ran.err
    assert cli("simulate", write(f"{RACE} measure m = P(east or west)"), "--samples", 100).err == ""


@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("P(east) < 0.7", "proved"),
        ("P(east) < 0.01", "unknown"),
        ("P(east) > 0.01", "unknown"),
        ("P(east) == P(west)", "unknown"),
        ("P(east or west) == 1 - exp(-r * t)", "proved"),
        ("east => x or flood", "proved"),
    ],
)
def test_a_verdict_covers_every_resolution(write, cli, claim, verdict):
    result = cli("check", write(f"{RACE} theorem h {{ show {claim} }}"), "--json").results["h"]
    assert result["verdict"] == verdict
    assert ("nondeterminism" in str(result)) == (verdict == "unknown")
    assert "powers" not in str(result)


def test_a_claim_that_fails_in_every_resolution_is_refuted(write, cli):
    name = write(f"{RACE.replace('exponential(0, t)', 'exponential(0.1, t)')} theorem h {{ show P(east) > 0.7 }}")
    result = cli("check", name, "--json").results["h"]
    assert (result["verdict"], "is known only as" in str(result)) == ("refuted", True)


@pytest.mark.parametrize("command", [["formula"], ["eval", "--set", "r=[1, 2]"]])
def test_what_needs_a_closed_form_names_the_nondeterminism(write, cli, command):
    ran = cli(*command, write(f"{RACE} measure m = P(east)"))
    assert (ran.status != 0, "nondeterminism" in ran.err) == (True, True)


STARTERS = """
    param t = 1
    param r = 1
    param p = 0.25
    component main = exponential(r, t)
    component one, two, three = exponential(r, t) standby cold
    component stuck_1, stuck_2, stuck_3 = p
    let lost = spare(main, one or stuck_1, two or stuck_2, three or stuck_3)
    measure m = P(lost)
"""


def lost(r, p):
    """With k spares that start, it takes k + 1 failures."""
    chances = [math.comb(3, k) * (1 - p) ** k * p ** (3 - k) for k in range(4)]
    return sum(
        c * (1 - sum(math.exp(-r) * r**n / math.factorial(n) for n in range(k + 1))) for k, c in enumerate(chances)
    )


def test_failures_from_the_start_whose_order_changes_nothing_have_a_closed_form(write, cli):
    name = write(STARTERS)
    assert "exp(" in cli("formula", name).out
    ranged = cli("eval", name, "--set", "r=[1, 2]", "--json").json["values"]["m"]
    assert [ranged["lower"], ranged["upper"]] == pytest.approx([lost(1, 0.25), lost(2, 0.25)], rel=1e-10)
    mean = sum(lost((step + 0.5) / 1000, 0.25) for step in range(1000)) / 1000
    assert float(values_of(f"{STARTERS} measure a = average(P(lost), t, 0, 1)")["a"].value) == pytest.approx(mean, 1e-5)


def test_options_that_differ_only_in_the_order_of_two_waits_have_a_closed_form(write, cli):
    """Either way, the flood is followed by a slow failure and a fast one."""
    waits = f"""{PARTS}
        component slow, slow_2 = exponential(r, t) standby cold
        component fast, fast_2 = exponential(2 * r, t) standby cold
        dependency flood -> x, y
        let g = spare(priority_or(x, y), slow, fast)
        let h = spare(priority_or(y, x), fast_2, slow_2)
        theorem same {{ show P(g or h) == 1 - 2 * r * t * exp(-r * t) - exp(-2 * r * t) }}
    """
    assert cli("check", write(waits), "--json").results["same"]["verdict"] == "proved"


def test_an_order_that_changes_nothing_does_not_slow_stiff_rates():
    text = STARTERS.replace("main = exponential(r, t)", "main = exponential(1e12, t)")
    expected = 0.25**3 + 3 * 0.25**2 * 0.75 * (1 - E) + 3 * 0.25 * 0.75**2 * (1 - 2 * E) + 0.75**3 * (1 - 2.5 * E)
    assert float(values_of(text)["m"].value) == pytest.approx(expected, rel=1e-9)


def every_gate_that_can_claim(self, state, needy):
    unsettled = {
        above for gate in needy for above in range(self.size) if above == gate or self._above[gate] >> above & 1
    }
    return [gate for gate in needy if self._first_free(state, gate) not in unsettled]


@pytest.mark.parametrize("seed", range(40))
def test_bounds_owe_nothing_to_the_arrangement_or_to_a_short_cut(write, monkeypatch, seed):
    def bounds(model):
        (found,) = evaluate(model).values.values()
        return ends(found)

    model = load([write(racing_tree(seed), "tree.dft")])
    low, high = expected = bounds(model)
    assert bounds(load([write(rearranged(racing_tree(seed), seed), "other.dft")])) == pytest.approx(expected, abs=1e-12)
    (sampled,) = simulate(model, model.results(), 3000, seed, 0.9999).values()
    assert max(sampled.lower, Fraction(low)) <= min(sampled.upper, Fraction(high))
    monkeypatch.setattr(automaton.Automaton, "_next_to_claim", every_gate_that_can_claim)
    monkeypatch.setattr(automaton.Automaton, "_find_footprints", lambda self: [1] * self.size)
    monkeypatch.setattr(solution, "lumped", lambda chain: chain)
    assert bounds(model) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("order", [(0, 1, 2), (1, 2, 0), (1, 0, 2)])
def test_a_resolution_may_wait_for_a_draw_however_the_dependencies_are_ordered(write, cli, order):
    links = ["flood -> z", "flood -> u with probability 0.5", "flood -> v with probability 0.5"]
    text = f"""{PARTS} component u, v = 0 {" ".join(f"dependency {links[i]}" for i in order)}
        measure m = P((spare(x or z, reserve) and u) or (spare(y or z, reserve) and v))"""
    entry = cli("eval", write(text), "--json").json["values"]["m"]
    assert (entry["lower"], entry["upper"]) == pytest.approx((0.25 * (1 - E), 0.75 * (1 - E)))


def test_a_sequence_does_not_pick_the_winner_of_a_race(write, cli):
    path = write(f"{PARTS} {RIVALS[0]} sequence z, east measure m = P(west) theorem t {{ show m > 0.6 }}")
    assert "forbids some winners" in cli("eval", path).err
    assert cli("check", path, "--json").results["t"]["verdict"] == "unknown"


def test_gates_whose_primaries_are_alike_are_two_gates(write, cli):
    gates = "component other = exponential(0, t) standby cold let g = spare(x or flood, reserve)"
    path = write(f"{PARTS} {gates} measure m = P(g or spare(flood or x, other))")
    assert cli("eval", path, "--json").values == {"m": 0}
