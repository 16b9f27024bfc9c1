"""XML to elements that know their place. No entity is expanded."""

from __future__ import annotations

import re
from collections.abc import Iterable
from typing import NoReturn
from xml.parsers import expat

from ccdproof.core.places import InputError, Place, Source, suggestion

_NAMED = frozenset(("name",))
_ATTRIBUTES = {
    tag: frozenset(names.split())
    for names, tags in {
        "name role": "define-gate define-basic-event define-house-event define-component",
        "name role unit": "define-parameter",
        "name role model": "define-CCF-group",
        "name event-tree": "define-initiating-event",
        "name type": "event define-substitution",
        "name unit": "parameter",
        "name direction": "set-house-event",
        "name state": "test-functional-event",
        "name value type": "attribute",
        "value": "float int bool constant",
        "min": "atleast",
        "min max": "cardinality",
        "unit": "system-mission-time",
        "level": "factor",
        "functional-event": "fork",
        "state": "path",
        "name time-fraction": "define-phase",
    }.items()
    for tag in tags.split()
}
_PLAIN = frozenset(
    (
        "gate",
        "basic-event",
        "house-event",
        "and",
        "or",
        "not",
        "nand",
        "nor",
        "xor",
        "iff",
        "imply",
        "sequence",
        "branch",
    )
) | {
    "collect-formula",
    "collect-expression",
    "define-fault-tree",
    "define-event-tree",
    "define-sequence",
    "exponential",
}
ROOTS = ("opsa-mef", "open-psa")
_XFTA = {
    "mission-time": ("system-mission-time", {}),
    **{word: ("constant", {"value": word}) for word in ("true", "false")},
}
_UNKNOWN_ENTITY = re.compile(r"&(?!(?:amp|lt|gt|quot|apos);)[\w.-]+;")


class Element:
    """`<label>` and `<attributes>` are not among `children`; what they say is in `notes`."""

    __slots__ = ("attributes", "children", "notes", "offset", "source", "tag")

    def __init__(self, tag: str, attributes: dict[str, str], source: Source, offset: int) -> None:
        self.tag = tag
        self.attributes = attributes
        self.source = source
        self.offset = offset
        self.children: list[Element] = []
        self.notes: dict[str, str] | None = None

    @property
    def place(self) -> Place:
        return Place(self.source, self.offset)

    def fail(self, message: str) -> NoReturn:
        raise InputError(message, self.place)

    def refuse(self, context: str, known: Iterable[str] = ()) -> NoReturn:
        hint = suggestion(self.tag, known)
        self.fail(f"<{self.tag}> is not supported {context}{hint}")

    def __getitem__(self, name: str) -> str:
        value = self.attributes.get(name, "").strip()
        if not value:
            self.fail(f"<{self.tag}> needs the attribute '{name}'")
        return value

    def count(self, name: str) -> int:
        if not re.fullmatch(r"\+?[0-9]{1,9}", self[name]):
            self.fail(f"'{name}' must be a whole number, not '{self[name]}'")
        return int(self[name])

    def boolean(self) -> bool:
        self.parts(0)
        if self["value"] not in ("true", "false", "1", "0"):
            self.fail(f"a Boolean is 'true' or 'false', not '{self['value']}'")
        return self["value"] in ("true", "1")

    def parts(self, fewest: int, most: int | None = None) -> list[Element]:
        """The children, of which there must be so many; a `most` of 0 after a positive `fewest` is no limit."""
        count, most = len(self.children), fewest if most is None else most
        if count < fewest or (count > most and not (fewest and most == 0)):
            wanted = str(fewest) if fewest == most else f"{fewest} to {most}" if most else f"at least {fewest}"
            self.fail(f"<{self.tag}> takes {wanted} argument{'s' * (max(fewest, most) != 1)}, not {count}")
        return self.children

    def note(self, name: str) -> str:
        return self.notes.get(name, "") if self.notes else ""


def parse_xml(source: Source) -> Element:
    parser = expat.ParserCreate()
    parser.buffer_text = True
    text = source.text.lstrip()
    skipped = len(source.text) - len(text)
    skipped_lines, is_ascii = source.text.count("\n", 0, skipped), text.isascii()
    stack = [Element("", {}, source, 0)]
    loose: list[str] = []  # all text outside labels, which must be blank
    label_start = 0

    def here() -> Place:
        return source.at(parser.CurrentLineNumber + skipped_lines, parser.CurrentColumnNumber + 1)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal label_start
        if tag in _XFTA:
            tag, attributes = _XFTA[tag][0], attributes | _XFTA[tag][1]
        element = Element(tag, attributes, source, parser.CurrentByteIndex + skipped if is_ascii else here().offset)
        if attributes and not _ATTRIBUTES.get(tag, _NAMED).issuperset(attributes):
            _check_attributes(element)
        if tag in _ATTRIBUTES and len(attributes) > 1:
            attributes.update({name: value.strip() for name, value in attributes.items()})
        if tag == "label":
            label_start = len(loose)
        elif tag != "attributes":
            stack[-1].children.append(element)
        stack.append(element)

    def end(tag: str) -> None:
        element = stack.pop()
        if tag == "label":
            _annotate(stack[-1], element)["label"] = " ".join("".join(loose[label_start:]).split())
            del loose[label_start:]
        elif tag == "attributes":
            _annotate(stack[-1], element)

    def doctype(_name: str, _system: str | None, _public: str | None, has_declarations: int) -> None:
        if has_declarations or _UNKNOWN_ENTITY.search(text):
            raise InputError("entities and other DTD declarations are not supported", here())

    parser.StartElementHandler, parser.EndElementHandler = start, end
    parser.CharacterDataHandler, parser.StartDoctypeDeclHandler = loose.append, doctype
    try:
        parser.Parse(text, True)
    except expat.ExpatError as error:
        place = source.at(error.lineno + skipped_lines, error.offset + 1)
        raise InputError(f"this is not well-formed XML: {expat.ErrorString(error.code)}", place) from None
    if not stack[0].children:
        require_a_model(stack[0])
    if "".join(loose).strip():
        if stack[0].children[0].tag not in (*ROOTS, "model-data") and "define-" not in text:
            require_a_model(stack[0].children[0])
        stray = next(filter(None, map(str.strip, loose)))
        found = re.search(rf"(?<!<label)>\s*({re.escape(stray)})", source.text)
        raise InputError(
            f"the text '{stray[:40]}' stands outside a <label>", Place(source, found.start(1) if found else 0)
        )
    return stack[0].children[0]


def require_a_model(root: Element) -> Element:
    if root.tag not in ROOTS:
        root.fail(f"this is not an Open-PSA model: the root element must be <opsa-mef>, not <{root.tag}>")
    return root


def _check_attributes(element: Element) -> None:
    # An element that is unsupported altogether gets that message later, which says more.
    is_known = element.tag in _ATTRIBUTES or element.tag in _PLAIN
    for name in element.attributes:
        if is_known and name not in _ATTRIBUTES.get(element.tag, _NAMED) and not name.startswith(("xml", "xsi:")):
            element.fail(f"the attribute '{name}' of <{element.tag}> is not supported")


def _annotate(owner: Element, annotation: Element) -> dict[str, str]:
    notes = owner.notes = owner.notes or {}
    for child in annotation.children:
        if annotation.tag == "label" or child.tag != "attribute":
            child.refuse(f"in <{annotation.tag}>")
        notes[f"attribute {child['name']}"] = child.attributes.get("value", "")
    return notes
