"""The folder of `--export`. The queries of an earlier export go, since the new index would not account for them."""

from __future__ import annotations

import json
import os
import re
from collections.abc import Sequence

from ccdproof.findings import Finding
from ccdproof.writers.documents import evidence_files, query_stem
from ccdproof.writers.files import IsOurs, require_folder, text_in, write_folder
from ccdproof.writers.seals import is_intact, seal

_INDEX = "index.json"
_QUERY_FILE = re.compile(r"([0-9]{3,}-\w*)-[0-9]{3,}\.smt2")


def require_export_folder(folder: str, theorems: Sequence[str]) -> None:
    """How many queries each theorem will have is not known yet, so any name that one could get must be free."""
    stems = {query_stem(number, name) for number, name in enumerate(theorems, 1)}
    present = sorted(os.listdir(folder)) if os.path.isdir(folder) and os.access(folder, os.R_OK) else []
    names = [name for name in present if (match := _QUERY_FILE.fullmatch(name)) and match[1] in stems]
    require_folder(folder, [_INDEX, *names], _recogniser(_listed(folder)))


def write_export(folder: str, findings: Sequence[Finding]) -> None:
    files = {
        name: text if name == _INDEX else text + seal(text, "; {}") for name, text in evidence_files(findings).items()
    }
    earlier = _listed(folder)
    write_folder(folder, files, _recogniser(earlier), earlier)


def _recogniser(listed: set[str]) -> IsOurs:
    def is_ours(name: str, text: str) -> bool:
        if name == _INDEX:
            return _queries_of(text) is not None
        if (intact := is_intact(text)) is not None:
            return intact
        # Version 0.1 wrote no seals.
        return (
            name in listed and text.startswith("(set-info :smt-lib-version 2.6)\n") and text.endswith("(check-sat)\n")
        )

    return is_ours


def _listed(folder: str) -> set[str]:
    return _queries_of(text_in(os.path.join(folder, _INDEX)) or "") or set()


def _queries_of(index: str) -> set[str] | None:
    """None unless it is an index of ours."""
    try:
        content = json.loads(index)
        names = {query["file"] for query in content["queries"]}
        is_ours = set(content) == {"format", "queries", "theorems"} and all(map(_QUERY_FILE.fullmatch, names))
    except (ValueError, TypeError, KeyError, RecursionError):
        return None
    return names if is_ours else None
