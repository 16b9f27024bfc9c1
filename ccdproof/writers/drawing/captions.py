"""The words in a diagram's picture. Each box is a question that its exits answer."""

from __future__ import annotations

from collections.abc import Mapping

from ccdproof.core.model import Box, Diagram
from ccdproof.core.terms import Op, Term
from ccdproof.notation.term_text import Notation

_LONGEST_RULE = 2_000
DIAGRAM_LEGEND = (
    "Rounded: the initiating event. Box: a question, with each answer's probability given the path so far. "
    "FT: the fault tree behind it. T: continued at the same mark. Six-sided: a consequence, with the path's value."
)
TREE_LEGEND = (
    "Circle: a basic event. Triangle: not drawn here. P: the probability of the event. "
    "(shared): it also feeds another gate or box, so those are not independent."
)


def _is_negated(box: Box) -> bool:
    """`over not fire` asks the same as `over fire?`."""
    return box.name.startswith("not ") and box.event is not None and box.event.op is Op.NOT and "yes" in box.exits


def subject_of(box: Box) -> tuple[str, Term | None]:
    """The event that a box names, and that its fault tree shows."""
    if box.is_question or _is_negated(box):
        return box.name if box.is_question else box.name.removeprefix("not "), box.exit("yes")
    return box.name, box.event


def question(box: Box, labels: Mapping[str, str]) -> list[str]:
    name, _ = subject_of(box)
    label = labels.get(name, "").removesuffix("?")
    if box.is_question or _is_negated(box) or box.event is None:
        return [f"{label or name.removesuffix('?')}?"]
    if "yes" not in box.exits:
        return [f"{label or name}: which state?"]
    is_a_formula = any(sign in name for sign in (" and ", " or ", "("))
    # A label may name the equipment or its failure, and reads rightly after "fails:" either way.
    return [f"({name}) avoided?" if is_a_formula else f"{name} works?", label and f"fails: {label}"]


def endings(diagram: Diagram, labels: Mapping[str, str]) -> list[list[str]]:
    """A rule has no boxes to pass through, so its consequence box says when it applies."""
    subjects = map(subject_of, diagram.boxes)
    notation = Notation({event: name for name, event in subjects if event and event.args}, _LONGEST_RULE)
    return [
        [
            path.consequence if path.cells is not None else f"{path.consequence} when {notation.text(path.event)}",
            labels.get(f"{diagram.name}.{path.consequence}", ""),
        ]
        for path in diagram.paths
    ]
