"""XInclude, and MEF's own `<include>`. Only regular files in or below the model's folder are ever opened."""

from __future__ import annotations

import os
import re
from collections.abc import Callable, Sequence

from ccdproof.core.places import Place, Source
from ccdproof.readers.mef.xml import ROOTS, Element, parse_xml, require_a_model

Opener = Callable[[str, Place], Source]
_MOST_FILES = 1000
_POINTER = re.compile(r"xpointer\(((?:/[\w*-]+)+)\)")


def parse_with_includes(sources: Sequence[Source], open_: Opener) -> list[Element]:
    """The roots. A file that another one includes is not read a second time for having been named as well."""
    included: dict[str, Element] = {}
    roots = {os.path.realpath(source.name): parse_xml(source) for source in sources}
    for path, source in zip(list(roots), sources, strict=False):
        if path not in included and re.search(r"<(?:[\w.-]+:)?include\b", source.text):
            _Splicer(source, open_, included).splice(roots[path])
    return [require_a_model(root) for path, root in roots.items() if path not in included]


def _is_an_include(element: Element) -> bool:
    return element.tag.rpartition(":")[2] == "include"


class _Splicer:
    def __init__(self, main: Source, open_: Opener, included: dict[str, Element]) -> None:
        self._main = os.path.realpath(main.name)
        self._folder = os.path.realpath(os.path.dirname(main.name))
        self._open = open_
        self._included = included

    def splice(self, root: Element) -> None:
        pending = [root]
        while pending:
            parent = pending.pop()
            while any(map(_is_an_include, parent.children)):
                parent.children = [x for c in parent.children for x in (self._read(c) if _is_an_include(c) else (c,))]
            pending += parent.children

    def _read(self, include: Element) -> list[Element]:
        for name, value in include.attributes.items():
            if (
                name not in ("href", "file", "xpointer")
                and (name, value) != ("parse", "xml")
                and not name.startswith("xml")
            ):
                include.fail(f"the attribute '{name}' of <{include.tag}> is not supported")
        for child in (child for child in include.children if child.tag.rpartition(":")[2] != "fallback"):
            child.refuse(f"in <{include.tag}>")
        from urllib.parse import unquote

        name = unquote(include["href"]) if ":" in include.tag or "href" in include.attributes else include["file"]
        path = os.path.join(os.path.dirname(include.source.name), name.replace("\\", "/"))
        is_plain = "\0" not in name and not re.match(r"[A-Za-z][\w+.-]*:", name)
        if not is_plain or not (real := os.path.realpath(path)).startswith(os.path.join(self._folder, "")):
            include.fail(f"'{name}' is not a file in or below the model's folder, and nothing else is opened")
        if real == self._main or real in self._included or len(self._included) >= _MOST_FILES:
            include.fail(
                f"'{name}' is already part of the model, or is one of more than {_MOST_FILES:,} included files"
            )
        self._included[real] = include
        root = parse_xml(self._open(path, include.place))
        if "xpointer" not in include.attributes:
            return root.children if root.tag in ROOTS else [root]
        if not (pointer := _POINTER.fullmatch(include["xpointer"])):
            include.fail("only a plain path is supported as an xpointer, as in xpointer(/opsa-mef/*)")
        first, *steps = pointer[1].split("/")[1:]
        found = [root] if first in ("*", root.tag) else []
        for step in steps:
            found = [child for element in found for child in element.children if step in ("*", child.tag)]
        return found or include.fail(f"the xpointer selects nothing in '{name}'")
