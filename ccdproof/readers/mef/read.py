"""The files of one Open-PSA model, into a model and a scope that a `.ccd` file can import."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from functools import cache
from itertools import groupby

from ccdproof.core import build
from ccdproof.core.conditions import Rule
from ccdproof.core.model import Diagram, Measure, Origin
from ccdproof.core.names import DEFAULT_MISSION_HOURS, FREQUENCY, LISTS_FREQUENCIES, MISSION_TIME, NOT_A_TOP
from ccdproof.core.places import Place, Source
from ccdproof.core.terms import ALWAYS, EVENT, Term
from ccdproof.core.units import ANY
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd.scope import Entry, Scope
from ccdproof.readers.mef.definitions import Definition, Definitions
from ccdproof.readers.mef.event_trees import Walker
from ccdproof.readers.mef.includes import Opener, parse_with_includes
from ccdproof.readers.mef.phases import Phase, Shortened, phases_of
from ccdproof.readers.mef.translate import AS_DEFINED, Houses, Translator, Walk
from ccdproof.readers.mef.trees import Tree, check_instructions, check_tests, tree_named, trees_of
from ccdproof.readers.mef.xml import Element

_Versions = dict[Tree, list[Diagram]]  # one for each of a tree's initiating events


def read_mef(sources: Sequence[Source], builder: Builder, scope: Scope, open_: Opener) -> None:
    definitions = Definitions(parse_with_includes(sources, open_))
    # A model that never asks for the mission time may use its name for something else.
    has_own = any(item.name == MISSION_TIME for item in definitions.all)
    if not has_own or definitions.uses("system-mission-time"):
        builder.mission_time(DEFAULT_MISSION_HOURS, Place(sources[0], 0), scope)
    _Reader(definitions, builder, scope).read()


class _Reader:
    def __init__(self, definitions: Definitions, builder: Builder, scope: Scope) -> None:
        self._definitions = definitions
        self._builder = builder
        self._scope = scope
        self._translator = Translator(definitions, builder)
        self._trees = trees_of(definitions.named["define-event-tree"])
        self._sequences: dict[tuple[Tree, Element | None], dict[str, Element]] = {}  # by tree and initiating event
        self._allowed = cache(self._left_by_substitutions)

    def read(self) -> None:
        definitions, translator, model = self._definitions, self._translator, self._builder.model
        for rule in definitions.named["define-rule"].values():
            check_instructions(rule.children)
        for definition in definitions.all:
            if not translator.depends_on_the_walk(definition):
                translator.definition(definition)
        check_tests(definitions, self._trees.values())
        self._allowed(AS_DEFINED)  # so that a bad substitution is an error even where nothing is listed
        versions = self._versions(AS_DEFINED, lambda condition: condition)
        for diagram in _diagrams(versions, _told_apart(versions)):
            self._add_diagram(diagram)
        tops = [item for item in definitions.all if not translator.depends_on_the_walk(item) and self._define(item)]
        for _, phases in groupby(phases_of(definitions, self._builder), key=lambda phase: phase.alignment):
            self._add_alignment(list(phases), tops)
        model.remarks += definitions.undeclared
        model.written_out += definitions.written_out()

    def _define(self, definition: Definition) -> bool:
        """Whether it is a top gate."""
        builder, translator, element = self._builder, self._translator, definition.element
        name, term = translator.name_of(definition), translator.definition(definition)
        is_top = (
            definition.kind == "gate"
            and definition not in translator.inputs
            and not element.note(f"attribute {NOT_A_TOP}")
        )
        if is_top and self._definitions.substitutions:
            term = build.all_of((term, self._allowed(AS_DEFINED)), EVENT)
        entry = self._scope.entries[name] = Entry(term, element.place, builder.units.get(name, ANY))
        self._scope.entries.setdefault(definition.path, entry)
        builder.describe(name, element.note("label"))
        if definition.kind == "house-event" or definition.group:
            builder.model.origins[name] = Origin(element.place)
        if definition.kind != "parameter" and (definition.kind != "basic-event" or definition.group):
            builder.gate(name, term)
        if is_top:
            builder.top(name, Measure(build.probability(term), element.place))
        return is_top

    def _left_by_substitutions(self, houses: Houses) -> Term:
        """What the substitutions leave of each top event and sequence."""
        return build.all_of((self._constraint(each, houses) for each in self._definitions.substitutions), EVENT)

    def _constraint(self, substitution: Element, houses: Houses) -> Term:
        """One without a source says that its hypothesis implies its target."""
        parts = {part.tag: part for part in substitution.children}
        if "source" in parts:
            parts["source"].refuse("in a substitution: one that takes events out of cut sets has no exact meaning")
        if [part.tag for part in substitution.children] != ["hypothesis", "target"]:
            substitution.fail("a substitution needs a <hypothesis> and a <target>")
        return build.implies(*(self._translator.formula(part.parts(1)[0], Walk(houses)) for part in parts.values()))

    def _add_diagram(self, diagram: Diagram) -> None:
        self._builder.diagram(diagram, self._scope)
        if diagram.frequency:
            self._builder.describe(diagram.name, "", units=self._builder.units.get(diagram.frequency.value))

    def _versions(self, houses: Houses, in_phase: Callable[[Term], Term]) -> _Versions:
        """Of each tree that an initiating event starts, or that no other tree links to."""
        initiators: dict[Tree, list[Element | None]] = {}
        for element in self._definitions.named["define-initiating-event"].values():
            for item in (item for item in element.parts(0, 1) if item.tag not in ("parameter", "basic-event", "gate")):
                item.refuse("in an initiating event")
            if "event-tree" in element.attributes:
                initiators.setdefault(tree_named(self._trees, element["event-tree"], element), []).append(element)
        found: _Versions = {}
        linked: set[Tree] = set()
        for tree in self._trees.values():
            walker = Walker(self._trees, self._definitions, self._translator, self._builder, in_phase)
            found[tree] = [self._started(walker, tree, initiator, houses) for initiator in initiators.get(tree, [None])]
            self._builder.describe(tree.name, tree.element.note("label"))
            linked |= walker.visited.keys() - {tree}
        return {tree: versions for tree, versions in found.items() if tree in initiators or tree not in linked}

    def _started(self, walker: Walker, tree: Tree, initiator: Element | None, houses: Houses) -> Diagram:
        sequences = self._sequences.setdefault((tree, initiator), {})
        if initiator is None:
            return walker.diagram(tree, Walk(houses), self._allowed, sequences)
        walk, item = Walk(houses, initiator["name"]), next(iter(initiator.children), None)
        is_scaled = bool((item and item.tag == "parameter") or initiator.note(f"attribute {LISTS_FREQUENCIES}"))
        if name := initiator.note(f"attribute {FREQUENCY}"):
            item = Element("parameter", {"name": name}, initiator.source, initiator.offset)
        frequency = self._translator.expression(item, "", walk) if item and item.tag == "parameter" else None
        if frequency:
            self._builder.require(Rule.FREQUENCY, "this frequency", frequency, initiator.place)
        occurs = self._translator.formula(item, walk) if item and not frequency else ALWAYS
        diagram = walker.diagram(
            tree, walk, lambda at_end: build.all_of((occurs, self._allowed(at_end)), EVENT), sequences
        )
        initiators = ((initiator["name"], initiator.note("label")),)
        return replace(
            diagram, frequency=frequency, lists_frequencies=is_scaled and bool(frequency), initiators=initiators
        )

    def _add_alignment(self, phases: list[Phase], tops: list[Definition]) -> None:
        """Each result in each phase, and its mean over them."""
        builder, means = self._builder, dict[str, list[Term]]()
        shortenings = [Shortened(phase, builder) for phase in phases]
        versions = [self._versions(phase.houses, own) for phase, own in zip(phases, shortenings, strict=True)]
        # The means go by name, so a tree that one phase lists for each initiating event is listed so in all.
        apart = {tree for each in versions for tree in _told_apart(each)}
        # A tree that another links to in some phases is not listed in those, so it has no mean.
        in_every_phase = set.intersection(*({diagram.name for diagram in _diagrams(each, apart)} for each in versions))
        for phase, shortened, trees in zip(phases, shortenings, versions, strict=True):
            place = phase.element.place
            values = {}
            for top in tops:
                event = build.all_of(
                    (self._translator.definition(top, phase.houses), self._allowed(phase.houses)), EVENT
                )
                name, values[top.name] = f"{phase.name}.{top.name}", build.probability(event := shortened(event))
                builder.gate(name, event)
                builder.top(name, Measure(values[top.name], place))
                self._scope.define(name, event, place)
            for diagram in _diagrams(trees, apart):
                self._add_diagram(own := shortened.diagram(diagram))
                if diagram.name in in_every_phase:
                    values |= {f"{diagram.name}.{name}": own.listed_value(name) for name in own.consequences}
            for name, value in values.items():
                means.setdefault(f"{phase.alignment}.{name}", []).append(build.mul(phase.share, value))
        for name, parts in means.items():
            builder.measure(name, Measure(build.add(*parts), phases[0].element.place))
            self._scope.define(name, build.add(*parts), phases[0].element.place)


def _told_apart(versions: _Versions) -> set[Tree]:
    """The trees whose instructions or numbers differ between their initiating events."""
    return {tree for tree, own in versions.items() if len({(each.paths, each.frequency) for each in own}) > 1}


def _diagrams(versions: _Versions, apart: set[Tree]) -> Iterator[Diagram]:
    for tree, own in versions.items():
        if tree in apart:
            yield from (replace(each, name=f"{tree.name}.{each.initiators[0][0]}") for each in own)
        else:
            yield replace(own[0], initiators=sum((each.initiators for each in own), ()))
