"""The terminal: messages, progress, colour and exit statuses."""

from __future__ import annotations

import contextlib
import io
import os
import sys
import time
from collections.abc import Callable, Iterable, Iterator

from ccdproof.core.places import InputError
from ccdproof.writers.files import unwritable, write_file
from ccdproof.writers.printable import printable

OK, FAILED, BAD_INPUT, UNKNOWN, BUG = range(5)
_QUIET_SECONDS = 0.3


def use_colour() -> bool:
    return (
        bool(sys.stdout) and sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )


def prepare_output(*, is_document: bool) -> None:
    """A redirected document has the bytes that `-o` would write. What people read is in their locale's encoding."""
    if isinstance(sys.stdout, io.TextIOWrapper):
        if is_document and not sys.stdout.isatty():
            sys.stdout.reconfigure(encoding="utf-8", newline="\n")
        sys.stdout.reconfigure(errors="backslashreplace")


def complain(message: str) -> None:
    """If even standard error cannot be written, the exit status must do."""
    with contextlib.suppress(OSError):
        if sys.stderr:
            print(printable(message), file=sys.stderr, flush=True)


def warn(notes: Iterable[str]) -> None:
    for note in dict.fromkeys(notes):
        complain(f"warning: {note}")


def say(text: str) -> None:
    emit(text + "\n", None)


def emit(text: str, path: str | None) -> None:
    if path is not None and path != "-":
        write_file(path, text)
        return
    if text and sys.stdout is None:
        raise InputError("cannot write standard output: it is closed")
    try:
        print(text, end="", flush=True)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise unwritable("standard output", error) from None


@contextlib.contextmanager
def progress_line() -> Iterator[Callable[[str], None]]:
    """A function that shows what is going on, in one line that is wiped afterwards; only on a terminal."""
    started, shown = time.monotonic(), ""

    def show(message: str) -> None:
        nonlocal shown
        elapsed = time.monotonic() - started
        if elapsed > _QUIET_SECONDS and sys.stderr and sys.stderr.isatty():
            columns = os.get_terminal_size(sys.stderr.fileno()).columns or 80
            line = printable(f"{elapsed:.0f} s  {message}")[: columns - 1]
            if line != shown:
                print(f"\r{line:{len(shown)}}", end="", file=sys.stderr, flush=True)
                shown = line

    try:
        yield show
    finally:
        if shown:
            with contextlib.suppress(OSError):  # the terminal may have hung up
                print(f"\r{'':{len(shown) + 2}}\r", end="", file=sys.stderr, flush=True)
