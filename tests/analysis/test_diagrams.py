"""Diagram checks and reduction."""

import itertools

import pytest
import strategies as gen
from hypothesis import given, settings
from hypothesis import strategies as st

from ccdproof.analysis.reduction import Reducer
from ccdproof.semantics.load import load_text


def test_overlaps_and_gaps_are_named(write, cli):
    text = "component sensor, breaker = 0.01\ndiagram trip over sensor, breaker {\nyes skip -> ok\nskip no -> stuck }"
    ran = cli("check", write(text), "--json")
    disjoint, exhaustive = ran.results["trip:disjoint"], ran.results["trip:exhaustive"]
    assert ran.status == 1
    assert disjoint["reason"] == "rows 1 (line 3, ok) and 2 (line 4, stuck) overlap"
    assert exhaustive["reason"] == "no row covers sensor = no, breaker = yes"
    assert [result["counterexample"]["witness"] for result in (disjoint, exhaustive)] == [["breaker"], ["sensor"]]


def test_rules_and_states_are_checked_too(write, cli):
    text = """component a = 0.1 component v { ok = rest, x = 0.1, y = 0.1 }
              diagram d over a, v { when a -> one  when v.x -> two  yes ok -> none }"""
    results = cli("check", write(text), "--json").results
    assert results["d:disjoint"]["reason"].startswith("rows 1 (line 2, one) and 2")
    assert results["d:exhaustive"]["reason"] == "no row covers a = yes, v = y"


def test_impossible_paths_and_shared_components_are_warned_of(write, cli):
    text = "component a, b = 0.1 diagram d over a, a or b { yes skip -> p  no yes -> q  no no -> r }"
    ran = cli("check", write(text), "--json")
    assert ran.status == 0
    assert ran.results["d:disjoint"]["warnings"] == [
        "row 2 (line 1, q) can never occur",
        "the boxes a, a or b share a, so path probabilities are not products",
    ]


def rows_of(text):
    (diagram,) = load_text(text).diagrams.values()
    return [(" ".join(path.cells), path.consequence) for path in diagram.paths]


def test_the_motor_goes_from_eight_paths_to_four(cli, examples):
    out = cli("reduce", examples / "motor.ccd").out
    assert rows_of(out) == [
        ("yes skip skip", "stops"),
        ("no yes skip", "stops"),
        ("no no yes", "stops"),
        ("no no no", "runs"),
    ]
    assert "Z3 proved 2 consequences unchanged" in out


@pytest.mark.parametrize("file", ["ieee39.ccd", "motor.ccd", "pressure.ccd"])
@pytest.mark.parametrize("flags", [[], ["--complete"]])
def test_the_printed_model_loads_and_says_the_same(write, cli, examples, file, flags):
    name = write(cli("reduce", examples / file, *flags).out)
    before, after = (cli("eval", path, "--json").json["values"] for path in (examples / file, name))
    assert before.keys() == after.keys()
    assert all(after[key]["upper"] == pytest.approx(before[key]["upper"], rel=1e-13) for key in before)
    assert cli("check", name).status == cli("diff", examples / file, name).status == 0


def forty_boxes(rules):
    names = ", ".join(f"c{index}" for index in range(40))
    return f"component {names} = 0.01 let C = [{names}] diagram d over {names} {{ {rules} }}"


def test_forty_boxes_reduce_without_listing_their_combinations(write, cli):
    name = write(forty_boxes("when not any(C) -> fine when exactly(1, C) -> partial otherwise -> out"))
    assert len(rows_of(cli("reduce", name).out)) == 1 + 40 + 40 * 39 // 2
    assert cli("eval", name, "--json").values["d.partial"] == pytest.approx(40 * 0.01 * 0.99**39, rel=1e-13)
    assert cli("check", name).status == 0


def test_boxes_that_never_matter_go(write, cli):
    out = cli("reduce", write(forty_boxes("when c3 and c7 -> out otherwise -> fine"))).out
    assert "diagram d over c3, c7 {" in out


def test_rules_stay_where_rows_would_be_too_many(write, cli):
    out = cli("reduce", write(forty_boxes("when atleast(20, C) -> out otherwise -> fine"))).out
    assert "its reduced form has 269,128,937,220 paths" in out
    assert load_text(out).diagrams["d"].by_rules


def test_rules_that_stay_lose_their_unused_boxes(write, cli):
    text = forty_boxes("when atleast(20, C) -> out otherwise -> fine").replace(
        "diagram d over", "component z diagram d over z,"
    )
    assert len(load_text(cli("reduce", write(text)).out).diagrams["d"].boxes) == 40


def test_a_rule_finds_a_box_inside_a_wider_gate(write, cli):
    out = cli(
        "reduce", write("component a, b, c diagram d over a or b, c { when a or b or c -> p otherwise -> q }")
    ).out
    assert rows_of(out) == [("yes yes", "q"), ("yes no", "p"), ("no skip", "p")]


def test_reducing_a_rule_with_a_parameter_says_so(write, cli):
    text = "param k = 1 component a, b diagram d over a, b { when atleast(k, a, b) -> p otherwise -> q }"
    assert "# the rows of d hold only for the present value of k\n" in cli("reduce", write(text)).out


def covered(diagram):
    exits = {"skip": ("yes", "no"), "yes": ("yes",), "no": ("no",)}
    return {
        (full, p.consequence) for p in diagram.paths if p.cells for full in itertools.product(*map(exits.get, p.cells))
    }


@settings(max_examples=80)
@given(gen.events(list("abcd")))
def test_reduced_rules_cover_what_the_rules_do(rule):
    model = load_text(f"component a, b, c, d diagram x over a, b, c, d {{ when {rule} -> p otherwise -> q }}")
    reducer = Reducer(model.diagrams["x"], model)
    expected = {
        (tuple("no" if name in failed else "yes" for name in "abcd"), "p" if gen.occurs(rule, "abcd", failed) else "q")
        for failed in gen.subsets("abcd")
    }
    assert covered(reducer.reduced(keep_boxes=True)) == covered(reducer.complete()) == expected


@settings(max_examples=80)
@given(
    st.lists(st.tuples(*[st.sampled_from(["yes", "no", "skip"])] * 3, st.sampled_from("pq")), min_size=1, max_size=8)
)
def test_reduction_keeps_overlaps_and_gaps_and_never_adds_rows(rows):
    body = " ".join("{} {} {} -> {}".format(*row) for row in rows)
    model = load_text(f"component a, b, c diagram x over a, b, c {{ {body} }}")
    reduced = Reducer(model.diagrams["x"], model).reduced(keep_boxes=True)
    assert covered(reduced) == covered(model.diagrams["x"])
    assert len(reduced.paths) <= len(rows)


def test_boxes_on_the_same_event_are_each_named(write, cli):
    text = """component a, b = 0.1 let inject = a or b let recirc = a or b
              diagram d over inject, recirc { yes skip -> ok  no skip -> bad }
              diagram e over a, a { yes skip -> ok  no skip -> bad }"""
    results = cli("check", write(text), "--json").results
    assert results["d:disjoint"]["warnings"][0].startswith("the boxes inject, recirc share a, b,")
    assert results["e:disjoint"]["warnings"][0].startswith("the boxes a (box 1), a (box 2) share a,")


@pytest.mark.parametrize("command", [["eval"], ["draw"], ["formula"], ["simulate", "--samples", 10]])
@pytest.mark.parametrize(
    ("boxes", "rows", "faults"),
    [
        ("a, b", "yes skip -> ok  no no -> bad", ["are not exhaustive"]),
        ("a, b", "yes skip -> ok  skip yes -> x  no no -> bad", ["overlap"]),
        ("a, b", "yes skip -> ok  yes no -> x  no no -> bad", ["overlap", "are not exhaustive"]),
        ("a, b", "when a -> x  when b -> y  otherwise -> ok", ["overlap"]),
        ("a or b, a", "yes skip -> ok  no no -> x  no yes -> bad", []),
        ("a or b, a", "yes yes -> ok  skip no -> x  no yes -> bad", []),
    ],
)
def test_a_gap_or_an_overlap_is_never_summed_silently(write, cli, command, boxes, rows, faults):
    ran = cli(command[0], write(f"component a, b = 0.1 diagram d over {boxes} {{ {rows} }}"), *command[1:])
    warnings = [line.removeprefix("warning: the paths of 'd' ").partition(",")[0] for line in ran.err.splitlines()]
    assert (ran.status, warnings) == (0, faults)
