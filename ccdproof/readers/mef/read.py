"""The files of one Open-PSA model, into a model and a scope that a `.ccd` file can import."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import replace

from ccdproof.core import build
from ccdproof.core.model import Diagram, Measure, Origin
from ccdproof.core.names import FREQUENCY, MISSION_TIME, NOT_A_TOP
from ccdproof.core.places import Place, Source
from ccdproof.core.terms import Term, number
from ccdproof.core.units import ANY
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd.scope import BUILT_IN, Entry, Scope
from ccdproof.readers.mef.definitions import Definitions
from ccdproof.readers.mef.event_trees import Walker
from ccdproof.readers.mef.translate import Translator
from ccdproof.readers.mef.trees import Tree, check_instructions, tree_named
from ccdproof.readers.mef.xml import Element, parse_xml

_DEFAULT_MISSION_HOURS = 8760


def read_mef(sources: Sequence[Source], builder: Builder, scope: Scope) -> None:
    definitions = Definitions([parse_xml(source) for source in sources])
    model = builder.model
    # A model that never asks for the mission time may use its name for a parameter.
    has_own = any(item.name == MISSION_TIME and item.kind == "parameter" for item in definitions.all)
    if MISSION_TIME not in model.parameters and (not has_own or any("system-mission-time" in s.text for s in sources)):
        start = Place(sources[0], 0)
        builder.parameter(MISSION_TIME, number(_DEFAULT_MISSION_HOURS), start, start, BUILT_IN)
        builder.require_nonnegative("the mission time", model.parameters[MISSION_TIME], start)
    translator = Translator(definitions, builder)
    trees = {name: Tree(element) for name, element in definitions.named["define-event-tree"].items()}
    for rule in definitions.named["define-rule"].values():
        check_instructions(rule.children)
    terms = {definition: translator.definition(definition) for definition in definitions.all}
    for diagram in _diagrams(trees, definitions, translator, builder):
        builder.diagram(diagram, scope)
        if diagram.frequency:
            builder.describe(diagram.name, "", units=builder.units.get(diagram.frequency.value))
    for definition, term in terms.items():
        name, place = translator.name_of(definition), definition.element.place
        scope.entries[name] = Entry(term, place, builder.units.get(name, ANY))
        scope.entries.setdefault(definition.path, scope.entries[name])
        if label := definition.element.note("label"):
            model.labels[name] = label
        if definition.kind == "house-event" or definition.group:
            model.origins[name] = Origin(place)
        if definition.kind != "parameter" and (definition.kind != "basic-event" or definition.group):
            builder.gate(name, term)
        unused = definition.kind == "gate" and definition not in translator.inputs
        if unused and not definition.element.note(f"attribute {NOT_A_TOP}"):
            builder.top(name, Measure(build.probability(term), place))
    scope.entries[MISSION_TIME] = builder.shared.setdefault(
        MISSION_TIME, Entry(model.parameters[MISSION_TIME], None, ANY)
    )
    model.notes += translator.notes


def _frequency(initiator: str, definitions: Definitions, translator: Translator) -> Term | None:
    element = definitions.named["define-initiating-event"].get(initiator)
    if element is None or not (name := element.note(f"attribute {FREQUENCY}")):
        return None
    return translator.expression(Element("parameter", {"name": name}, element.source, element.offset))


def _diagrams(
    trees: dict[str, Tree], definitions: Definitions, translator: Translator, builder: Builder
) -> list[Diagram]:
    """One for each tree that an initiating event starts, or that no other tree links to."""
    initiators: dict[Tree, list[str]] = {}
    for name, element in definitions.named["define-initiating-event"].items():
        for instruction in element.children:
            instruction.refuse("in an initiating event")
        if "event-tree" in element.attributes:
            initiators.setdefault(tree_named(trees, element["event-tree"], element), []).append(name)
    found: dict[Tree, list[Diagram]] = {}
    linked: set[Tree] = set()
    for tree in trees.values():
        versions = {}
        for initiator in initiators.get(tree, [""]):
            walker = Walker(trees, definitions, translator, builder)
            versions[initiator] = walker.diagram(tree, initiator)
            builder.describe(tree.name, tree.element.note("label"))
            if frequency := _frequency(initiator, definitions, translator):
                versions[initiator] = replace(versions[initiator], frequency=frequency)
            linked |= walker.visited.keys() - {tree}
        # A tree whose instructions test the initiating event is a different diagram for each.
        alike = len({(diagram.paths, diagram.frequency) for diagram in versions.values()}) == 1
        named = [replace(diagram, name=f"{tree.name}.{initiator}") for initiator, diagram in versions.items()]
        found[tree] = list(versions.values())[:1] if alike else named
    return [
        diagram for tree, diagrams in found.items() if tree in initiators or tree not in linked for diagram in diagrams
    ]
