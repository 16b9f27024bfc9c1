"""Components, parameters, diagrams, measures and theorems: as a reader produces them, and as engines take them."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from functools import cached_property
from typing import Any, NamedTuple, Self

from ccdproof.core import build
from ccdproof.core.basis import Basis, Component
from ccdproof.core.conditions import Condition, Note, Site, Topic
from ccdproof.core.places import InputError, Place, suggestion
from ccdproof.core.terms import ALWAYS, EVENT, NEVER, ONE, Op, Term
from ccdproof.core.theorem import Theorem
from ccdproof.core.walk import postorder

Rewrite = Callable[[Term], Term]


class Box(NamedTuple):
    """A decision box: its failure event, and the event of each exit by label."""

    name: str
    event: Term | None  # an event tree's functional event need not have one
    exits: dict[str, Term]
    is_question: bool = False  # then `yes` means that what it names occurs, and `event` is that it does not

    def exit(self, label: str) -> Term:
        if label in self.exits:
            return self.exits[label]
        if label == "skip" or self.event is None:
            return ALWAYS
        return self.event if label == "no" else build.negate(self.event)


class Share(NamedTuple):
    """Paths to one consequence that agree in this are one event. The others add."""

    weight: Term
    draws: tuple[str, ...]
    formula_number: int


class Path(NamedTuple):
    """A row of a diagram or, where `cells` is None, a rule that stands for many rows."""

    cells: tuple[str, ...] | None
    consequence: str
    event: Term
    place: Place | None = None
    weight: Term | None = None  # the product of the expressions that an event tree's path collects, if any
    draws: tuple[str, ...] = ()  # its ways at the forks whose expressions are the chances of their ways
    formula_number: int = 0  # tells apart weights that were written differently, once their terms are rewritten

    @property
    def share(self) -> Share:
        return Share(self.weight or ONE, self.draws, self.formula_number)

    @property
    def value(self) -> Term:
        return build.mul(self.weight or ONE, build.probability(self.event))


@dataclass(frozen=True)
class Diagram:
    """A cause-consequence diagram, or an event tree."""

    name: str
    boxes: tuple[Box, ...]
    paths: tuple[Path, ...]
    place: Place | None = None
    frequency: Term | None = None  # of the initiating event
    is_event_tree: bool = False  # as Open-PSA has them, which often list only the paths that end badly
    lists_frequencies: bool = False  # as the values of its sequences, which is what Open-PSA means by an initiating one
    initiators: tuple[tuple[str, str], ...] = ()  # the name and label of each of its initiating events, if it has them
    outside: Term = NEVER  # what needs no path: its initiating event does not occur, or a substitution rules it out

    @property
    def by_rules(self) -> bool:
        return any(path.cells is None for path in self.paths)

    @property
    def has_decision_boxes(self) -> bool:
        """False for an event tree whose paths are not simply choices between a formula and its complement."""
        return bool(self.boxes) and all(box.event is not None for box in self.boxes)

    @cached_property
    def weighted(self) -> bool:
        return any(path.weight for path in self.paths)

    @cached_property
    def consequences(self) -> dict[str, list[Path]]:
        grouped: dict[str, list[Path]] = {}
        for path in self.paths:
            grouped.setdefault(path.consequence, []).append(path)
        return grouped

    @property
    def overlap(self) -> Term:
        """The event that two paths occur together."""
        return build.vote(2, len(self.paths), [path.event for path in self.paths])

    @property
    def gap(self) -> Term:
        """The event that no path occurs, though one should."""
        return build.negate(build.any_of((*(path.event for path in self.paths), self.outside), EVENT))

    def event(self, consequence: str) -> Term:
        return build.any_of((path.event for path in self.consequences[consequence]), EVENT)

    def value(self, consequence: str) -> Term:
        """The probability of a consequence, scaled by what its paths collect."""
        united = self.united(consequence).items()
        return build.add(*(build.mul(share.weight, build.probability(event)) for share, event in united))

    def united(self, consequence: str) -> dict[Share, Term]:
        events: dict[Share, list[Term]] = {}
        for path in self.consequences[consequence]:
            events.setdefault(path.share, []).append(path.event)
        return {share: build.any_of(alike, EVENT) for share, alike in events.items()}

    def listed_value(self, consequence: str) -> Term:
        return build.mul(self.frequency if self.lists_frequencies and self.frequency else ONE, self.value(consequence))

    def rewritten(self, new: Rewrite) -> Diagram:
        """With other terms in place of all its own."""
        boxes = (
            box._replace(event=box.event and new(box.event), exits={label: new(e) for label, e in box.exits.items()})
            for box in self.boxes
        )
        formulas: dict[tuple[Term, int], int] = {}
        paths = (
            path._replace(
                event=new(path.event),
                weight=path.weight and new(path.weight),
                formula_number=formulas.setdefault((path.weight or ONE, path.formula_number), len(formulas)),
            )
            for path in self.paths
        )
        frequency = self.frequency and new(self.frequency)
        return replace(self, boxes=tuple(boxes), paths=tuple(paths), frequency=frequency, outside=new(self.outside))

    def row(self, cells: tuple[str, ...], consequence: str, place: Place | None = None) -> Path:
        exits = (box.exit(cell) for box, cell in zip(self.boxes, cells, strict=True))
        return Path(cells, consequence, build.all_of(exits, EVENT), place)


class Measure(NamedTuple):
    """A named number that `eval` prints."""

    term: Term
    place: Place | None = None


class Call(NamedTuple):
    """A built-in or a distribution, with its arguments."""

    name: str
    args: tuple[Term, ...]


class CommonCause(NamedTuple):
    """A group as it was declared. Its causes are components, named after it, if it has a name, and their members."""

    name: str
    members: tuple[str, ...]
    model: str  # as Open-PSA calls it
    total: Term
    factors: Mapping[int, Term]  # by level
    events: tuple[Term, ...] = ()  # of the members


class Origin(NamedTuple):
    """Where an input's value comes from, and how it is written there."""

    place: Place
    text: str = ""
    cell: str = ""  # with its sheet, if it comes from a table


@dataclass
class Model(Basis):
    """Everything that some files define, as it was written. No parameter in it has been looked at."""

    parameters: dict[str, Term] = field(default_factory=dict)
    gates: dict[str, Term] = field(default_factory=dict)
    tops: dict[str, Measure] = field(default_factory=dict)  # the probabilities of MEF top gates
    diagrams: dict[str, Diagram] = field(default_factory=dict)
    measures: dict[str, Measure] = field(default_factory=dict)
    theorems: list[Theorem] = field(default_factory=list)
    imported: set[str] = field(default_factory=set)  # diagrams that are another file's to check
    labels: dict[str, str] = field(default_factory=dict)
    units: dict[str, Fraction] = field(default_factory=dict)  # of parameters, measures and diagrams' frequencies
    origins: dict[str, Origin] = field(default_factory=dict)
    arguments: dict[str, Term] = field(default_factory=dict)  # the numbers that instances are made with
    groups: list[CommonCause] = field(default_factory=list)
    deviates: dict[Term, Call] = field(default_factory=dict)  # by the parameter that stands for each at its mean
    switches: dict[Term, bool] = field(default_factory=dict)  # house events, where they are kept for `convert`
    written_out: list[str] = field(default_factory=list)  # constructs of which only the meaning was kept
    averages_and_peaks: list[Term] = field(default_factory=list)
    frozen: dict[Term, str] = field(default_factory=dict)  # parameters that can no longer vary, and why
    conditions: list[Condition] = field(default_factory=list)
    sites: dict[Term, Site] = field(default_factory=dict)  # of ranges, laws, summaries and what may have no value
    remarks: list[Note] = field(default_factory=list)
    files: dict[str, bytes] = field(default_factory=dict)  # each file read, with its content

    @property
    def doubts(self) -> list[Note]:
        return [note for note in self.remarks if note.topic is Topic.UNITS]

    def rewritten(self, new: Rewrite, in_theorems: Rewrite) -> Self:
        """With other terms in place of all those that it defines."""

        def component(old: Component) -> Component:
            return old._replace(probability=new(old.probability), made_from=tuple(map(new, old.made_from)))

        return replace(
            self,
            ranges={name: (new(low), new(high)) for name, (low, high) in self.ranges.items()},
            unit_sums={first: new(total) for first, total in self.unit_sums.items()},
            components={event: component(old) for event, old in self.components.items()},
            dynamic=[gate._replace(probability=new(gate.probability)) for gate in self.dynamic],
            dormancy={event: new(share) for event, share in self.dormancy.items()},
            **self.definitions(new, in_theorems),
        )

    def definitions(self, new: Rewrite, in_theorems: Rewrite) -> dict[str, Any]:
        """Each field that it has beyond a `Basis` and that holds terms, with other terms in their place."""

        def measures(old: Mapping[str, Measure]) -> dict[str, Measure]:
            return {name: Measure(new(term), place) for name, (term, place) in old.items()}

        def group(old: CommonCause) -> CommonCause:
            return old._replace(total=new(old.total), factors={k: new(factor) for k, factor in old.factors.items()})

        return {
            "parameters": {name: new(term) for name, term in self.parameters.items()},
            "gates": {name: new(term) for name, term in self.gates.items()},
            "tops": measures(self.tops),
            "diagrams": {name: diagram.rewritten(new) for name, diagram in self.diagrams.items()},
            "measures": measures(self.measures),
            "theorems": [theorem.rewritten(in_theorems) for theorem in self.theorems],
            "arguments": {name: new(term) for name, term in self.arguments.items()},
            "groups": list(map(group, self.groups)),
            "deviates": {new(x): law._replace(args=tuple(map(new, law.args))) for x, law in self.deviates.items()},
        }

    def event_names(self) -> dict[Term, str]:
        return {gate: name for name, gate in reversed(self.gates.items()) if gate.args}

    def quantities(self) -> dict[str, Measure]:
        """Every top gate, consequence and measure."""
        consequences = {
            f"{diagram.name}.{name}": Measure(diagram.listed_value(name), paths[0].place)
            for diagram in self.diagrams.values()
            for name, paths in diagram.consequences.items()
        }
        return {**self.tops, **consequences, **self.measures}

    def results(self) -> dict[str, Measure]:
        """What `eval` lists: the quantities or, failing those, the probabilities of the model's outcomes."""
        found = self.quantities()
        return found or {name: Measure(build.probability(event)) for name, event in self.outcomes().items()}

    def frequencies(self) -> dict[str, Measure]:
        """Of the consequences of the diagrams that have an initiating frequency, under their names."""
        return {
            f"{diagram.name}.{name}": Measure(build.mul(diagram.frequency, diagram.value(name)), paths[0].place)
            for diagram in self.diagrams.values()
            if diagram.frequency and not diagram.lists_frequencies
            for name, paths in diagram.consequences.items()
        }

    def outcomes(self) -> dict[str, Term]:
        """The events that the model is about.

        Those are its top gates, its consequences and the events that measures are the probability
        of, now or over time; failing all these, the named events that no other one uses.
        """
        found = {name: self.gates[name] for name in self.tops}
        for diagram in self.diagrams.values():
            found |= {f"{diagram.name}.{name}": diagram.event(name) for name in diagram.consequences}
        covered = set(found.values())
        found |= {name: event for name, event in self.measured().items() if event not in covered}
        found |= {name: self.gates[name] for name in self.summarised_gates() if self.gates[name] not in found.values()}
        return found or {name: self.gates[name] for name in self.unused_gates()}

    def measured(self) -> dict[str, Term]:
        """For each measure that is simply an event's probability, that event."""
        return {name: term.args[0] for name, (term, _) in self.measures.items() if term.op is Op.P}

    def summarised_gates(self) -> list[str]:
        if not self.averages_and_peaks:
            return []
        names = {gate: name for name, gate in reversed(self.gates.items())}
        bodies = (summary.args[0] for summary in self.averages_and_peaks)
        return [names[part.args[0]] for part in postorder(bodies) if part.op is Op.P and part.args[0] in names]

    def unused_gates(self) -> list[str]:
        used = {arg for term in postorder(self.gates.values()) for arg in term.args}
        unused = (name for name, gate in self.gates.items() if gate not in used)
        return [name for name in unused if not self.states_of(build.negate(self.gates[name]))]

    def select(self, names: Iterable[str]) -> dict[str, Term]:
        """The events with these names, or all the model's outcomes if there is no name."""
        outcomes = self.outcomes()
        known = {**{event.value: event for event in self.components}, **self.gates, **self.measured(), **outcomes}
        for name in names:
            if name not in known:
                raise InputError(f"there is no event '{name}'{suggestion(name, known)}")
        return {name: known[name] for name in names} or outcomes


@dataclass
class Study(Model):
    """A model with its meaning, as `semantics.bind` gives it. Engines take nothing else.

    Its terms have no dead branch, no law and no average. A parameter that is left in them is only a name for its value:
    to give it another, bind the `written` model again.
    """

    written: Model = field(default_factory=Model)
    summaries: dict[Term, Term] = field(default_factory=dict)  # the value of each average and peak, as it was written
    stale: set[Term] = field(default_factory=set)  # those values that do not follow the parameters left open

    @property
    def notes(self) -> list[str]:
        return list(map(str, self.remarks))

    @property
    def has_open_numbers(self) -> bool:
        return bool(self.ranges) or any(term.op is Op.VAR for term in self.parameters.values())

    # Which gates a model is about does not change with a parameter that switches one of them off.
    def summarised_gates(self) -> list[str]:
        return self.written.summarised_gates()

    def unused_gates(self) -> list[str]:
        return self.written.unused_gates()
