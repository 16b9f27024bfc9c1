"""What the commands' work starts from, and what it ends in."""

from __future__ import annotations

import os
from collections.abc import Mapping
from types import SimpleNamespace as Arguments

from ccdproof.core.model import Study
from ccdproof.core.places import InputError
from ccdproof.readers.builder import Setting
from ccdproof.readers.files import LIBRARY_PREFIX, settings_in
from ccdproof.readers.text import real_path
from ccdproof.semantics.load import load


def settings(arguments: Arguments) -> Mapping[str, Setting]:
    """A later setting wins, and `--set` wins over `--rates`."""
    tables = {name: value for path in arguments.rates for name, value in settings_in(path).items()}
    return {**tables, **dict(arguments.set)}


def model_of(arguments: Arguments) -> Study:
    return load(arguments.paths, settings(arguments))


def spare_inputs(arguments: Arguments, *models: Study) -> None:
    output, files = arguments.output, [*arguments.rates, *(name for model in models for name in model.files)]
    if output and output != "-" and os.path.isfile(target := real_path(output)):
        # Not by name: some file systems ignore case, and a folder can be mounted twice.
        for path in map(real_path, map(_file_of, files)):
            if os.path.exists(path) and os.path.samefile(path, target):
                raise InputError(f"'{output}' is one of the inputs; write to another file")


def _file_of(name: str) -> str:
    if not name.startswith(LIBRARY_PREFIX) or os.path.exists(name):
        return name
    package = os.path.dirname(os.path.dirname(__file__))
    return os.path.join(package, "library", f"{name.removeprefix(LIBRARY_PREFIX)}.ccd")


def refuse_dynamic(model: Study, why: str) -> None:
    for gate in model.dynamic:
        raise InputError(f"{why}, and this '{gate.kind}' is dynamic", gate.place)
