"""Reads what there is to check, and packs it for the workers that will check it."""

from __future__ import annotations

import itertools
import os
from collections.abc import Sequence
from types import SimpleNamespace as Arguments

from ccdproof.checking.run import Reading
from ccdproof.checking.tickets import tickets_for
from ccdproof.commands import inputs
from ccdproof.core.model import Study
from ccdproof.readers.files import Settings, model_files
from ccdproof.semantics.load import load_each, load_text
from ccdproof.statements.obligations import obligations

_PACKAGE = os.path.dirname(os.path.dirname(__file__))
_TEXT = "<text>"


def _packed(names: Sequence[str], models: Sequence[Study]) -> Reading:
    owed = [obligations([model]) for model in models]
    return Reading(
        tickets_for(itertools.chain.from_iterable(owed)),
        [note for model in models for note in model.notes],
        [name for name, own in zip(names, owed, strict=True) if not own],
    )


def files(paths: Sequence[str], settings: Settings) -> Reading:
    return _packed([", ".join(group) for group in model_files(paths)], load_each(paths, settings))


def text(source: str, settings: Settings) -> Reading:
    return _packed([_TEXT], [load_text(source, _TEXT, settings)])


def named_files(arguments: Arguments) -> Reading:
    return files(arguments.paths, inputs.settings(arguments))


def one_model(arguments: Arguments) -> Reading:
    return _packed([", ".join(arguments.paths)], [inputs.model_of(arguments)])


def theory(_arguments: Arguments) -> Reading:
    """A wheel holds the theory inside the package, and a checkout has it beside the package."""
    homes = (home for home in (_PACKAGE, os.path.dirname(_PACKAGE)) if os.path.isdir(os.path.join(home, "obligations")))
    os.chdir(next(homes))  # so that its files are named alike wherever it is installed
    return files(["obligations"], {})
