"""Writes a file, or a folder of them, whole or not at all."""

from __future__ import annotations

import contextlib
import os
import re
from collections.abc import Mapping

from ccdproof.core.places import InputError


def unwritable(what: str, error: OSError) -> InputError:
    return InputError(f"cannot write {what}: {(error.strerror or str(error)).lower()}")


def _encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")


def write_file(path: str, text: str) -> None:
    data = _encoded(text)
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
        raise unwritable(f"'{path}'", error) from None
    finally:
        with contextlib.suppress(OSError):
            os.unlink(draft)


def write_folder(path: str, files: Mapping[str, str], ours: re.Pattern[str] | None = None) -> None:
    """Files of an earlier run, whose names match `ours`, go; others stay. Nothing changes until all are written."""
    import shutil

    target = os.path.realpath(path)
    missing = _missing_folders(target)
    draft = os.path.join(target, f".ccdproof-{os.getpid()}.tmp")
    try:
        os.makedirs(draft)
        for name, text in files.items():
            if os.path.isdir(os.path.join(target, name)):
                raise IsADirectoryError(f"'{name}' in it is a folder")
            with open(os.path.join(draft, name), "xb") as file:
                file.write(_encoded(text))
        stale = [name for name in os.listdir(target) if ours and ours.fullmatch(name) and name not in files]
        for name in files:
            os.replace(os.path.join(draft, name), os.path.join(target, name))
        for name in stale:
            os.unlink(os.path.join(target, name))
        missing = []
    except OSError as error:
        raise unwritable(f"to the folder '{path}'", error) from None
    finally:
        shutil.rmtree(draft, ignore_errors=True)
        for folder in missing:
            with contextlib.suppress(OSError):
                os.rmdir(folder)


def _missing_folders(path: str) -> list[str]:
    """The innermost first."""
    return (
        []
        if os.path.lexists(path) or path == os.path.dirname(path)
        else [path, *_missing_folders(os.path.dirname(path))]
    )
