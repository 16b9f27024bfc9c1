"""What the files of a model define, and what a reference means where it stands."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from functools import cached_property

from ccdproof.core.conditions import Note
from ccdproof.core.names import ORIGINAL_NAME
from ccdproof.core.places import InputError, suggestion
from ccdproof.readers.mef.xml import Element

EVENT_KINDS = ("gate", "basic-event", "house-event")
_SCOPED = {f"define-{kind}": kind for kind in (*EVENT_KINDS, "parameter")}
_GLOBAL = ("define-event-tree", "define-rule", "define-initiating-event", "define-alignment")
_MOST_HINTS = 20
_CONTAINERS = ("define-fault-tree", "define-component", "model-data")


def descendants(elements: Sequence[Element]) -> Iterator[Element]:
    pending = list(elements)
    while pending:
        yield (element := pending.pop())
        pending += element.children


def original_name(element: Element) -> str:
    """The name that the element had before `convert` made it fit for XML."""
    return element.note(f"attribute {ORIGINAL_NAME}") or element["name"]


class Definition:
    """`name` is the full path of a private definition, and the plain name of a public one."""

    __slots__ = ("container", "element", "group", "kind", "name", "path")

    def __init__(self, kind: str, element: Element, container: str, private: bool) -> None:
        self.kind = kind
        self.element = element
        self.container = container
        self.path = f"{container}.{element['name']}" if container else element["name"]
        self.name = self.path if private else original_name(element)
        self.group: Definition | None = None  # of a member of a common-cause group

    @property
    def fault_tree(self) -> str:
        return self.container.partition(".")[0]


class Definitions:
    def __init__(self, roots: Sequence[Element]) -> None:
        self._roots = roots
        self.all: list[Definition] = []
        self.substitutions: list[Element] = []
        self.undeclared: list[Note] = []  # a warning for each such basic event
        self.named: dict[str, dict[str, Element]] = {tag: {} for tag in (*_GLOBAL, "define-fault-tree")}
        self._by_path: dict[tuple[str, str], Definition] = {}
        self._public: dict[tuple[str, str], Definition] = {}
        self._names: dict[tuple[bool, str], Definition] = {}
        pending = [(element, "", False, root.tag) for root in roots for element in root.children][::-1]
        while pending:
            element, container, private, parent = pending.pop()
            role = element.attributes.get("role", "private" if private else "public")
            if role not in ("private", "public"):
                element.fail(f"a role is 'public' or 'private', not '{role}'")
            private = role == "private" and bool(container)
            if element.tag in _SCOPED:
                self._add(Definition(_SCOPED[element.tag], element, container, private))
            elif element.tag == "define-CCF-group":
                self._add_group(Definition("group", element, container, private), private)
            elif element.tag == "define-substitution":
                self.substitutions.append(element)
            elif element.tag not in (*_GLOBAL, *_CONTAINERS):
                element.refuse(f"in <{parent}>", (*_SCOPED, *_GLOBAL, *_CONTAINERS))
            if element.tag in self.named:
                self._add_global(element)
            if element.tag in _CONTAINERS:
                inner = (
                    container if element.tag == "model-data" else ".".join(filter(None, (container, element["name"])))
                )
                pending += [(child, inner, private, element.tag) for child in reversed(element.children)]

    def uses(self, tag: str) -> bool:
        return any(element.tag == tag for element in descendants(self._roots))

    def elements(self, tag: str) -> list[Element]:
        """Those in event trees, or in what their instructions can use."""
        return self._by_tag.get(tag, [])

    @cached_property
    def _by_tag(self) -> dict[str, list[Element]]:
        found: dict[str, list[Element]] = {}
        parameters = [item.element for item in self.all if item.kind == "parameter"]
        for element in descendants([*parameters, *(part for tag in _GLOBAL for part in self.named[tag].values())]):
            found.setdefault(element.tag, []).append(element)
        return found

    def written_out(self) -> list[str]:
        """What a model has no place for, beyond its meaning."""
        notes = {key for item in self.all if item.element.notes for key in item.element.notes}
        has = {
            "alignments": self.named["define-alignment"],
            "substitutions": self.substitutions,
            "rules": self.named["define-rule"],
            "attributes": any(key != "label" and not key.startswith("attribute ccdproof-") for key in notes),
            "units": any("unit" in item.element.attributes for item in self.all),
            "private names": any(item.container and item.name == item.path for item in self.all),
            "the grouping into fault trees": len(self.named["define-fault-tree"]) > 1,
            "the labels of the model and its fault trees": any(
                element.note("label") for element in (*self._roots, *self.named["define-fault-tree"].values())
            ),
            "unused parts of event trees": self._has_unused_parts(),
            "events inside initiating events": any(
                item.tag != "parameter"
                for start in self.named["define-initiating-event"].values()
                for item in start.children
            ),
            "named branches, links and other instructions": any(
                map(self.elements, ("branch", "event-tree", "if", "set-house-event"))
            ),
        }
        return [name for name, is_there in has.items() if is_there]

    def _has_unused_parts(self) -> bool:
        forked = {fork["functional-event"] for fork in self.elements("fork")}
        reached = {end["name"] for end in self.elements("sequence")}
        return (
            any(event["name"] not in forked for event in self.elements("define-functional-event"))
            or any(sequence["name"] not in reached for sequence in self.elements("define-sequence"))
            or any("event-tree" not in start.attributes for start in self.named["define-initiating-event"].values())
        )

    def _add_global(self, element: Element) -> None:
        first = self.named[element.tag].setdefault(element["name"], element)
        if first is not element:
            element.fail(f"'{element['name']}' is already defined, at {first.place}")

    def _add(self, definition: Definition) -> None:
        element = definition.element
        first = self._names.setdefault((definition.kind == "parameter", definition.name), definition)
        if first is definition:
            first = self._by_path.setdefault((definition.kind, definition.path), definition)
        if first is definition and definition.name != definition.path:
            first = self._public.setdefault((definition.kind, element["name"]), definition)
        if first is not definition:
            element.fail(f"'{definition.name}' is already defined, at {first.element.place}")
        self.all.append(definition)

    def _add_group(self, group: Definition, private: bool) -> None:
        members = [member for part in group.element.children if part.tag == "members" for member in part.children]
        if len(members) < 2:
            group.element.fail("a common-cause group needs at least two <members>")
        for member in members:
            if member.tag != "basic-event":
                member.refuse("in <members>")
            self._add(Definition("basic-event", member, group.container, private))
            self.all[-1].group = group

    def resolve(self, reference: Element, container: str) -> Definition:
        """A name means the container's own definition, else a public one, else an enclosing container's."""
        name = reference.attributes.get("name", "")
        usual = (
            self._by_path.get((reference.tag, f"{container}.{name}"))
            or self._public.get((reference.tag, name))
            or self._by_path.get((reference.tag, name))
        )
        if usual and not reference.children:
            return usual
        kind = reference.attributes.get("type", "event") if reference.tag == "event" else reference.tag
        if reference.tag == "event" and kind not in ("event", *EVENT_KINDS):
            reference.fail(f"an event's type is {', '.join(EVENT_KINDS)}, not '{kind}'")
        kinds, name = EVENT_KINDS if kind == "event" else (kind,), reference["name"]
        if reference.children:
            reference.children[0].refuse(f"in <{reference.tag}>")
        for table, key in ((self._by_path, f"{container}.{name}"), (self._public, name), (self._by_path, name)):
            for option in kinds:
                if (option, key) in table:
                    return table[option, key]
        outer = container
        while outer := outer.rpartition(".")[0]:
            for option in kinds:
                if (option, f"{outer}.{name}") in self._by_path:
                    return self._by_path[option, f"{outer}.{name}"]
        message = f"the {kind.replace('-', ' ')} '{name}' is not defined"
        if kind != "basic-event" or any(other.element["name"] == name.rpartition(".")[2] for other in self.all):
            raise InputError(message + self._hint(name, kinds, container), reference.place)
        hint = self._hint(name, kinds, container) if len(self.undeclared) < _MOST_HINTS else ""
        self.undeclared.append(Note(reference.place, (f"{message}, so it may have any probability{hint}",)))
        self._add(
            Definition(kind, Element("undeclared", {"name": name}, reference.source, reference.offset), "", False)
        )
        return self.all[-1]

    def _hint(self, name: str, kinds: Sequence[str], container: str) -> str:
        for other in self.all:
            if other.element["name"] == name:
                if other.kind in kinds:
                    return (
                        f" in '{container}'; '{other.path}' is private" if container else f"; '{other.path}' is private"
                    )
                return f"; there is a {other.kind.replace('-', ' ')} of that name"
        return suggestion(name, (other.name for other in self.all if other.kind in kinds))
