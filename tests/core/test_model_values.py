"""What a model's diagrams mean, which events it is about, and how a place in its source is shown."""

import dataclasses

import pytest
from meaning import event, numeric

from ccdproof.core import build
from ccdproof.core.model import Box, Diagram, Path
from ccdproof.core.places import Source, suggestion
from ccdproof.core.results import Counterexample
from ccdproof.core.terms import ALWAYS
from ccdproof.semantics.load import load_text

A, B, C = map(event, "abc")


def test_the_exits_of_a_box():
    box = Box("box", A, {"stuck": B})
    assert list(map(box.exit, ("stuck", "yes", "no", "skip"))) == [B, build.negate(A), A, ALWAYS]
    assert Box("box", None, {}).exit("no") is ALWAYS


def test_the_events_and_values_of_a_diagram():
    boxes = (Box("a", A, {}), Box("b", B, {}))
    paths = (Path(None, "x", A), Path(("yes", "no"), "x", B), Path(("no", "no"), "y", C, weight=numeric("x")))
    diagram = Diagram("d", boxes, paths)
    assert diagram.row(("yes", "no"), "x").event is event("not a and b")
    assert (diagram.event("x"), diagram.gap) == (event("a or b"), event("not any(a, b, c)"))
    assert diagram.overlap is build.vote(2, 3, [A, B, C])
    assert [diagram.value("x"), diagram.value("y"), paths[0].value] == list(
        map(numeric, ["P(a or b)", "x * P(c)", "P(a)"])
    )
    assert diagram.by_rules and diagram.weighted and diagram.has_decision_boxes
    plain = Diagram("d", (*boxes, Box("c", None, {})), paths[1:2])
    assert not (plain.by_rules or plain.weighted or plain.has_decision_boxes or Diagram("d", (), ()).has_decision_boxes)
    with pytest.raises(dataclasses.FrozenInstanceError):
        diagram.name = "other"


def test_the_events_that_a_model_is_about():
    gates = "param p = 0.5 component a, b, c = p let inner = a or b let top = inner and c"
    assert list(load_text(gates).outcomes()) == ["top"]
    model = load_text(
        f"{gates} diagram d over a {{ yes -> x no -> y }} measure m = P(b) measure n = P(a) measure o = 1"
    )
    assert list(model.quantities()) == ["d.x", "d.y", "m", "n", "o"]
    a, b, c = model.components
    assert model.select([]) == {"d.x": build.negate(a), "d.y": a, "m": b}
    assert model.select(["c"]) == {"c": c}
    assert not model.has_open_numbers and load_text("param p param q = 1").has_open_numbers


def test_a_place_is_shown_with_what_leads_up_to_it():
    source = Source("file", "one\n" + "x" * 300)
    assert [str(source.at(*where)) for where in [(1,), (2, 3), (9,)]] == ["file:1:1", "file:2:3", "file:2:1"]
    assert source.at(1).offset == 0
    assert source.at(2, 2).excerpt() == f"  {'x' * 120}\n   ^"
    assert source.at(2, 100).excerpt() == f"  {'x' * 120}\n  {' ' * 80}^"
    assert suggestion("pmup", ["valve", "Pump"]) == "; did you mean 'Pump'?"


def test_a_counterexample_is_exact_unless_it_says_otherwise_and_cannot_be_changed():
    found = Counterexample({}, None, None, None, None)
    assert found.exact
    with pytest.raises(dataclasses.FrozenInstanceError):
        found.exact = False
