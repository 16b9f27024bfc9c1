"""The one place where bytes from a file become text."""

from __future__ import annotations

import codecs
import os
import re
import stat
import unicodedata

from ccdproof.core.places import InputError, Place, Source
from ccdproof.workers import current

MAX_FILE_BYTES = 64 * 2**20
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
_XML_DECLARATION = re.compile(rb"""\s*<\?xml[^>]*encoding\s*=\s*["']([\w.-]+)["']""")


def read_bytes(path: str, wanted_at: Place | None = None) -> bytes:
    return current.in_caller(_read, path, wanted_at) if _is_a_device(path) else _read(path, wanted_at)


def real_path(path: str) -> str:
    """The same for all the names of one file."""
    return current.in_caller(os.path.realpath, path) if _is_a_device(path) else os.path.realpath(path)


def _is_a_device(path: str) -> bool:
    """A path such as /dev/stdin means another thing in each process, and the caller's is the one meant."""
    try:
        return any(form(path).startswith(("/dev/", "/proc/")) for form in (os.path.abspath, os.path.realpath))
    except (OSError, ValueError):  # reading it will say what is wrong
        return False


def _read(path: str, wanted_at: Place | None) -> bytes:
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise InputError(f"cannot read '{path}': it is a folder", wanted_at)
        # A pipe named on the command line is the user's choice; one named by a file could hang us.
        if wanted_at and not stat.S_ISREG(status.st_mode):
            raise InputError(f"cannot read '{path}': it is not a regular file", wanted_at)
        with open(path, "rb") as file:
            data = file.read(status.st_size + 1 if 0 < status.st_size <= MAX_FILE_BYTES else MAX_FILE_BYTES + 1)
    except (OSError, ValueError) as error:
        cause = error.strerror if isinstance(error, OSError) else None
        raise InputError(f"cannot read '{path}': {(cause or str(error)).lower()}", wanted_at) from None
    if len(data) > MAX_FILE_BYTES:
        raise InputError(f"'{path}' is too large: the limit is {MAX_FILE_BYTES >> 20} MiB", wanted_at)
    return data


def decode(name: str, data: bytes) -> Source:
    """Honour a byte-order mark or an XML declaration; else UTF-8; else Windows-1252."""
    encodings = _encodings(data)
    for encoding in encodings:
        try:
            return source_of(name, data.decode(encoding))
        except UnicodeDecodeError as error:
            readable = data[: error.start].decode(encoding, "replace")
        except (LookupError, ValueError):
            raise InputError(f"unknown encoding '{encoding}'", Place(Source(name, ""), 0)) from None
    before = source_of(name, readable)
    raise InputError(f"this is not valid {' or '.join(encodings)} text", Place(before, len(before.text)))


def _encodings(data: bytes) -> list[str]:
    for mark, encoding in _MARKS:
        if data.startswith(mark):
            return [encoding]
    if len(data) > 1 and (data[0] == 0) != (data[1] == 0):
        return ["utf-16-be" if data[0] == 0 else "utf-16-le"]
    declared = _XML_DECLARATION.match(data)
    if declared and not declared[1].lower().startswith(b"utf"):
        return [declared[1].decode()]
    return ["utf-8", "windows-1252"]


def source_of(name: str, text: str) -> Source:
    """Text with one kind of line end, and one spelling for each accented letter."""
    text = text.removeprefix("\ufeff").removesuffix("\x1a")
    for line_end in ("\r\r\n", "\r\n", "\r", "\x85", "\u2028", "\u2029"):
        text = text.replace(line_end, "\n")
    return Source(name, unicodedata.normalize("NFC", text))
