"""The folder of `--certify`: seals what goes into it, and tells ccdproof's files from the user's."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Mapping
from functools import partial

from ccdproof.certificates import project
from ccdproof.core.places import InputError
from ccdproof.writers.files import require_folder, text_in, write_folder
from ccdproof.writers.seals import digest, is_intact, seal

_PROJECT = "_CoqProject"
_MARK = "(** Written by ccdproof. *)\n"  # so that a result whose seal was removed is not taken for one of version 0.1
# Version 0.1 wrote no seals. Its library is known by these digests, and its other files by their form.
_UNSEALED_LIBRARY = {
    "Arithmetic.v": "ade9de5693fdbf0b",
    "Definitions.v": "f3e00871a9ccf645",
    "Enclosures.v": "aacaf0c6d59c27e8",
    "Factoring.v": "49ad4d5bf532efc9",
    "Finite.v": "7d4691ed7af2fd57",
    "Formulas.v": "77ca195adb65bbdc",
    "Independence.v": "8eb9af4ffcc00747",
    "Indices.v": "16bf0f8426e29aba",
    "Laws.v": "7b2e306e898879f7",
    "Normalise.v": "76dd32e3948a24ca",
    "Rules.v": "9b8898d579d51f56",
    "Tactics.v": "8944d9003222591e",
}
_UNSEALED_START = " *)\n\nFrom CCD Require Import Tactics Finite.\n\nDefinition statement : Prop :=\n"
_UNSEALED_END = re.compile(r"\n(Print Assumptions certificate\.|\(\* No certificate: [^\n]*(\n   [^\n]*)* \*\))\n\Z")


def require_project_folder(folder: str, names: Iterable[str]) -> None:
    if not folder or "\0" in folder:
        raise InputError("the certificates need the name of a folder")
    require_folder(folder, [*project.LIBRARY, _PROJECT, *names], partial(_is_ours, folder))


def write_project(folder: str, results: Mapping[str, str], listed: Iterable[str]) -> None:
    # The seal comes last, so that Coq's line numbers are those of the library's source.
    marked = {name: _MARK + text for name, text in results.items()}
    files = {name: text + seal(text, "(* {} *)") for name, text in {**project.library(), **marked}.items()}
    listing = project.project_file(listed)
    write_folder(folder, {**files, _PROJECT: seal(listing, "# {}") + listing}, partial(_is_ours, folder))


def _is_ours(folder: str, name: str, text: str) -> bool:
    if (intact := is_intact(text)) is not None:
        return intact
    if name in _UNSEALED_LIBRARY:
        return digest(text) == _UNSEALED_LIBRARY[name]
    if name == _PROJECT:
        return _is_unsealed_project(folder, text)
    end = _UNSEALED_END.search(text)
    return end is not None and (end.start() == 0 or (text.startswith("(* ") and _UNSEALED_START in text))


def _is_unsealed_project(folder: str, text: str) -> bool:
    """It is the user's once it lists a file of theirs."""
    load_path, *names = text.splitlines() or [""]
    if load_path != " ".join(project.LOAD_PATH) or "Definitions.v" not in names:
        return False
    if not all(re.fullmatch(r"\w+\.v", name) for name in names):
        return False
    present = [name for name in names if name not in _UNSEALED_LIBRARY and os.path.lexists(os.path.join(folder, name))]
    return all(_is_ours(folder, name, text_in(os.path.join(folder, name)) or "") for name in present)
