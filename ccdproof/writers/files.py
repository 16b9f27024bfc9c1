"""Writes a file whole or not at all."""

from __future__ import annotations

import contextlib
import os

from ccdproof.core.errors import InputError


def write_file(path: str, text: str) -> None:
    data = text.encode("utf-8", "backslashreplace")
    target = os.path.realpath(path)
    draft = os.path.join(os.path.dirname(target), f".ccdproof-{os.getpid()}.tmp")
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
            with open(path, "wb") as stream:
                stream.write(data)
            return
        with open(draft, "xb") as file:
            file.write(data)
            with contextlib.suppress(FileNotFoundError):
                os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(f"cannot write '{path}': {(error.strerror or str(error)).lower()}") from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)
