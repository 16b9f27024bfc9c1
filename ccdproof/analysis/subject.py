"""What cut sets and importance both start from: some events of a model at one set of values."""

from __future__ import annotations

from collections.abc import Container, Mapping

from ccdproof.core import build
from ccdproof.core.model import Study
from ccdproof.core.names import setting_name
from ccdproof.core.places import InputError
from ccdproof.core.polarity import RISES, Polarity, polarities
from ccdproof.core.terms import Term
from ccdproof.notation.caveats import some
from ccdproof.quantify.bdd.decision_diagram import DecisionDiagram
from ccdproof.quantify.dynamic.entry import Need, in_static_form
from ccdproof.quantify.quantifier import Quantifier, grounded

_MOST_COMPONENTS_KEPT = 100


def require_fixed(model: Study, terms: list[Term], purpose: str, drawn: Container[Term] = ()) -> None:
    if names := [name for name in model.open_numbers(terms) if name not in drawn]:
        name = setting_name(names[0])
        place = next(
            (c.place for c in model.components.values() if names[0] in model.open_numbers([c.probability])), None
        )
        raise InputError(f"{purpose} needs one value for '{name}'; give it with --set {name}=VALUE", place)


class Subject:
    """In a large model, components of probability 0 or 1 are switches that set it up, so they are fixed."""

    def __init__(self, model: Study, events: Mapping[str, Term]) -> None:
        ground = [build.probability(grounded(model, event)) for event in events.values()]
        model, static, _ = in_static_form(model, ground, Need.STATES)
        self.model = model
        self.events = {name: term.args[0] for name, term in zip(events, static, strict=True)}
        self.quantifier = Quantifier(model, [build.probability(event) for event in self.events.values()])
        large = len(self.quantifier.probabilities) > _MOST_COMPONENTS_KEPT
        self.certain = self.quantifier.certain if large else {}
        self.notes = (
            [f"{len(self.certain)} components of probability 0 or 1 are taken as fixed"] if self.certain else []
        )
        if any(
            model.diagrams[name].weighted
            for name in model.diagrams
            if any(key.startswith(f"{name}.") for key in events)
        ):
            self.notes.append("an event tree's collected expressions play no part here, only its formulas")
        self.chances = self.quantifier.chances(self.quantifier.probabilities, digits=60)
        # 1 - exp(-x) takes more digits the smaller x is.
        blurred = [atom for atom, chance in self.chances.items() if not chance.has_digits(30)]
        self.chances |= self.quantifier.chances(blurred, digits=1500)
        if modules := [atom for atom in self.chances if atom in model.solved]:
            self.notes.append(f"each dynamic module counts as one component: {some(atom.value for atom in modules)}")
        self._diagrams: dict[Term, DecisionDiagram] = {}
        self._polarities: dict[Term, dict[Term, Polarity]] = {}

    def diagram(self, event: Term) -> DecisionDiagram:
        """Only the latest is kept."""
        if event not in self._diagrams:
            self._diagrams = {event: DecisionDiagram([event], self.model.states_of, self.certain)}
        return self._diagrams[event]

    def polarities(self, event: Term) -> dict[Term, Polarity]:
        """How the event can move with each of its parts, as far as its gates tell."""
        if event not in self._polarities:
            self._polarities[event] = polarities([event])
        return self._polarities[event]

    def is_plainly_coherent(self, event: Term) -> bool:
        return all(way is RISES and not self.model.states_of(part) for part, way in self.polarities(event).items())
