"""Lists side by side count by their rows."""

import itertools

import pytest
from proving import finding, statement_of

from ccdproof.kernel.shapes import shapes
from ccdproof.prover.all_lengths.search import AllLengths
from ccdproof.prover.second_look.look import SecondLook

ROWS = [
    "all(a + b + c + d > 0 for a, b, c, d in zip(A, B, C, D))",
    "all(a + b + c + d > 0 for a, b, c, d in zip([2 * x for x in A], B, C, D))",
    "len(A) == len(B) and len(C) == len(D) and len(B) == len(C)",
]


@pytest.fixture
def cases_alone(monkeypatch):
    monkeypatch.setattr(AllLengths, "prove", lambda *_: None)
    monkeypatch.setattr(SecondLook, "search", lambda *_: None)


@pytest.mark.parametrize("assumption", ROWS)
def test_the_bound_is_a_number_of_rows(cases_alone, assumption):
    body = f"given A, B, C, D: [number] assume {assumption} show len(A) < 5"
    found = finding(body, bound=4)
    assert (found.verdict, found.extent.up_to(found.bound)) == ("bounded", "up to 4 rows")
    assert len(finding(body, bound=5).counterexample.bindings["D"]) == 5


def test_other_lists_count_beside_the_rows(cases_alone):
    body = "given X, Y: [number] given F: [event] show sum(1 for x, y in zip(X, Y)) + len(F) < 5"
    found = finding(body, bound=4)
    assert found.extent.up_to(found.bound) == "up to 4 rows and events"
    assert finding(body, bound=5).verdict == "refuted"


def test_a_list_with_several_elements_for_each_does_not_stand_beside_another():
    assert (
        statement_of("given X, Y: [number] show sum(1 for x, y in zip([x for x in X for y in X], Y)) > 0").smallest == 2
    )


def test_every_shape_of_nested_lists_side_by_side_comes_once():
    statement = statement_of("given A, B: [[event]] given X: [number] show sum(1 for a, b, x in zip(A, B, X)) > 0")
    found = [shape for size in (1, 2, 3) for shape in shapes(statement.givens, size, statement.groups)]
    nestings = [[1], [2], [3], [1, 1], [1, 2], [2, 1], [1, 1, 1]]
    pairs = [(a, b) for a, b in itertools.product(nestings, repeat=2) if len(a) == len(b)]
    wanted = [(max(sum(a), sum(b)), f"A: {a}, B: {b}, X: {len(a)}") for a, b in pairs]
    assert sorted((shape.size, str(shape)) for shape in found) == sorted(wanted)


def test_it_says_when_the_rows_were_too_many_to_reach_the_bound(cases_alone):
    found = finding("given C, D: [choice] show sum(1 for c, d in zip(C, D)) < 99", bound=5, timeout=4)
    assert (found.verdict, found.bound) == ("bounded", 2)
    assert "the work allowed did not reach the bound of 5 (--timeout)" in found.warnings
