"""What there is to check in a model: its theorems, and that each of its diagrams is well formed."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import replace
from enum import Enum
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.model import Diagram, Study
from ccdproof.core.terms import Term
from ccdproof.core.theorem import Theorem
from ccdproof.quantify.dynamic.entry import Need, in_static_form


class Property(Enum):
    DISJOINT = "No two paths can occur together"
    EXHAUSTIVE = "Some path always occurs"


class DiagramProperty(NamedTuple):
    diagram: Diagram
    kind: Property

    def theorem(self) -> Theorem:
        """The claim is that the overlap, or the gap, is empty."""
        diagram, kind = self
        claim = build.empty(diagram.overlap if kind is Property.DISJOINT else diagram.gap)
        return Theorem(f"{diagram.name}:{kind.name.lower()}", {}, (), claim, title=kind.value, place=diagram.place)


class Revised(NamedTuple):
    """The obligation compares this event with its revision."""

    old: Term


class Obligation(NamedTuple):
    theorem: Theorem
    model: Study
    about: DiagramProperty | Revised | None = None

    def in_static_form(self) -> Obligation:
        """With a component in place of each dynamic module."""
        theorem, model, about = self
        if not model.dynamic:
            return self
        if isinstance(about, DiagramProperty):
            model, diagram = _static_diagram(model, about.diagram)
            about = about._replace(diagram=diagram)
            return Obligation(about.theorem(), model, about)
        model, (*assumed, claim), _ = in_static_form(model, theorem.terms, Need.PROOF, jointly=True)
        assumptions = tuple(old._replace(term=term) for old, term in zip(theorem.assumptions, assumed, strict=True))
        return Obligation(replace(theorem, assumptions=assumptions, claim=claim), model, about)

    def in_full(self, *, for_coq: bool = False) -> Theorem:
        """The claim about a tree with weighted paths takes a solver to write, so it is left until it is checked."""
        if not (isinstance(self.about, DiagramProperty) and self.about.diagram.weighted):
            return self.theorem
        from ccdproof.statements.weighted_trees import by_weight

        diagram, kind = self.about
        claim = by_weight(diagram, self.model, at_most=kind is Property.DISJOINT, for_coq=for_coq)
        return replace(self.theorem, claim=claim)


def _static_diagram(model: Study, diagram: Diagram) -> tuple[Study, Diagram]:
    exits = [event for box in diagram.boxes for event in (box.event, *box.exits.values()) if event]
    events = [*exits, *(path.event for path in diagram.paths)]
    model, static, _ = in_static_form(model, events, Need.PROOF, jointly=True)
    new = dict(zip(events, static, strict=True))
    return model, diagram.rewritten(lambda term: new.get(term, term))


def obligations(models: Iterable[Study]) -> list[Obligation]:
    """Each model's own diagram properties and theorems, in the order of their lines."""
    found = []
    for model in models:
        own = [diagram for name, diagram in model.diagrams.items() if name not in model.imported]
        properties = [DiagramProperty(diagram, kind) for diagram in own for kind in Property]
        items = [Obligation(about.theorem(), model, about) for about in properties]
        items += [Obligation(theorem, model) for theorem in model.theorems]
        found += sorted(items, key=_position)
    return found


def _position(obligation: Obligation) -> tuple[str, int]:
    place = obligation.theorem.place
    return (place.source.name, place.offset) if place else ("", 0)
