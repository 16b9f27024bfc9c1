"""The XML parts of a zipped workbook."""

from __future__ import annotations

import io
import zipfile
from typing import NoReturn
from xml.etree.ElementTree import Element, TreeBuilder
from xml.parsers import expat

from ccdproof.core.errors import LimitError

MAX_UNZIPPED_BYTES = 64 * 2**20  # of the XML; pictures are never unzipped
_TOO_LARGE = f"the limit is {MAX_UNZIPPED_BYTES >> 20} MiB unzipped"


class Archive:
    def __init__(self, data: bytes) -> None:
        self._zip = zipfile.ZipFile(io.BytesIO(data))
        self._members = {member.filename.replace("\\", "/").lower(): member for member in self._zip.infolist()}
        self._left = MAX_UNZIPPED_BYTES
        if sum(member.file_size for name, member in self._members.items() if name.endswith(".xml")) > self._left:
            raise LimitError(_TOO_LARGE)

    def __contains__(self, name: str) -> bool:
        return name.lower() in self._members

    def part(self, name: str) -> Element:
        """Its tags and attributes have no prefixes."""
        if name not in self:
            raise ValueError(f"it lacks {name}")
        member = self._members[name.lower()]
        self._left -= member.file_size  # which `zipfile` never reads past
        if self._left < 0:
            raise LimitError(_TOO_LARGE)
        builder, parser = TreeBuilder(), expat.ParserCreate()
        parser.buffer_text = True
        parser.StartElementHandler = lambda tag, attributes: builder.start(
            _local(tag), {_local(key): value for key, value in attributes.items()}
        )
        parser.EndElementHandler = lambda tag: builder.end(_local(tag))
        parser.CharacterDataHandler = builder.data
        parser.EntityDeclHandler = _refuse_entities
        with self._zip.open(member) as file:
            parser.ParseFile(file)
        return builder.close()

    def optional_part(self, name: str) -> Element:
        return self.part(name) if name in self else Element("")


def _local(name: str) -> str:
    return name.rpartition(":")[2]


def _refuse_entities(*_: object) -> NoReturn:
    raise ValueError("its XML declares entities")
