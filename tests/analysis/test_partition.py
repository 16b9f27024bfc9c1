"""The warnings on a diagram's overlap and gap."""

import pytest

from ccdproof.analysis import partition
from ccdproof.core.terms import EVENT
from ccdproof.core.walk import variables
from ccdproof.semantics.load import load_text

PARTS = "component a, b, c = 0.1"


def warnings(diagram):
    model = load_text(f"{PARTS} let g = a and b let h = b or c diagram d over g, h {{ {diagram} }}")
    return partition.partition_warnings(model, model.diagrams.values())


def test_a_gap_that_a_sample_shows_needs_no_decision_diagram_of_the_gates(monkeypatch):
    built, build = [], partition.DecisionDiagram

    def recording(events, states_of):
        built.extend(event.value for event in variables(events, EVENT))
        return build(events, states_of)

    monkeypatch.setattr(partition, "DecisionDiagram", recording)
    (warning,) = warnings("no skip -> lost")
    assert "not exhaustive" in warning
    assert built and not {"a", "b", "c"} & set(built)


@pytest.mark.parametrize(("rows", "count"), [("yes skip -> safe  no no -> lost", 0), ("yes no -> x  no no -> y", 1)])
def test_a_missing_row_is_a_gap_only_if_it_can_occur(rows, count):
    assert len(warnings(rows)) == count
