"""Reads what there is to check, and packs it for the workers that will check it."""

from __future__ import annotations

import os
from collections.abc import Mapping, Sequence
from types import SimpleNamespace as Arguments

from ccdproof.checking.run import Ticket
from ccdproof.checking.tickets import tickets_for
from ccdproof.commands import inputs
from ccdproof.core.model import Model
from ccdproof.semantics.load import load_each, load_text
from ccdproof.statements.obligations import obligations

_PACKAGE = os.path.dirname(os.path.dirname(__file__))
Reading = tuple[list[Ticket], list[str]]  # and the readers' notes


def _packed(models: Sequence[Model]) -> Reading:
    return tickets_for(obligations(models)), [note for model in models for note in model.notes]


def files(paths: Sequence[str], settings: Mapping[str, str]) -> Reading:
    return _packed(load_each(paths, settings))


def text(source: str, settings: Mapping[str, str]) -> Reading:
    return _packed([load_text(source, settings=settings)])


def named_files(arguments: Arguments) -> Reading:
    return _packed(load_each(arguments.paths, inputs.settings(arguments)))


def one_model(arguments: Arguments) -> Reading:
    return _packed([inputs.model_of(arguments)])


def theory(_arguments: Arguments) -> Reading:
    """A wheel holds the theory inside the package, and a checkout has it beside the package."""
    homes = (home for home in (_PACKAGE, os.path.dirname(_PACKAGE)) if os.path.isdir(os.path.join(home, "obligations")))
    os.chdir(next(homes))  # so that its files are named alike wherever it is installed
    return _packed(load_each(["obligations"]))
