"""`init`."""

from __future__ import annotations

import os
from importlib import resources
from types import SimpleNamespace as Arguments

from ccdproof.cli.console import OK, emit, say
from ccdproof.core.places import InputError


def init(arguments: Arguments) -> int:
    path = os.path.join(arguments.file, "model.ccd") if os.path.isdir(arguments.file) else arguments.file
    if not path.lower().endswith(".ccd"):
        raise InputError(f"the starter model is .ccd text, so its name must end in .ccd, which '{path}' does not")
    if os.path.lexists(path):
        raise InputError(f"'{path}' exists already; name another file")
    emit(resources.files("ccdproof.cli").joinpath("starter.ccd").read_text("utf-8"), path)
    say(f"wrote {path}; try `ccdproof check {path}` and `ccdproof eval {path}`")
    return OK
