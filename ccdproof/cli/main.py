"""The entry point: picks a command, and turns what goes wrong into a message and an exit status.

A command's worker is started before anything else is imported, so that the two get ready side by side.
"""

from __future__ import annotations

import importlib
import os
import sys
from collections.abc import Sequence

from ccdproof.cli.command_table import COMMANDS
from ccdproof.workers.early import start_early

_SIGNALLED, _INTERRUPTED, _PIPE_CLOSED = 128, 130, 141  # as a shell reports any signal, SIGINT and SIGPIPE


def main(argv: Sequence[str] | None = None) -> int:
    argv = sys.argv[1:] if argv is None else list(argv)
    try:
        if argv and argv[0] in COMMANDS and (work := COMMANDS[argv[0]].work):
            start_early(f"ccdproof.commands.{work.partition(':')[0]}")
        return _until_ended(argv)
    except KeyboardInterrupt as ending:
        return _SIGNALLED + ending.number if hasattr(ending, "number") else _INTERRUPTED


def _until_ended(argv: list[str]) -> int:
    from ccdproof.workers.endings import Ended, signals_as_exceptions

    with signals_as_exceptions():
        try:
            return _guarded(argv)
        except Ended:
            from ccdproof.workers.pool import stop_workers

            stop_workers()  # now, while a second signal cannot cut it short
            raise


def _guarded(argv: list[str]) -> int:
    """Status 1 means that a claim is false, so nothing else may end with Python's own status for an error."""
    from ccdproof.cli.console import BAD_INPUT, BUG, UNKNOWN, complain
    from ccdproof.core.errors import InternalError, LimitError, SystemFailure
    from ccdproof.core.places import InputError

    try:
        return _run(argv)
    except InputError as error:
        status, message = BAD_INPUT, str(error) if error.file else f"ccdproof: {error}"
    except (LimitError, SystemFailure) as error:
        status, message = UNKNOWN, f"ccdproof: {error}"
    except BrokenPipeError:
        status, message = _PIPE_CLOSED, ""
    except (OSError, MemoryError, ImportError) as error:
        status, message = UNKNOWN, f"ccdproof: the system refused something: {str(error) or 'more memory'}"
    except Exception as error:
        import traceback

        detail = error if isinstance(error, InternalError) else traceback.format_exc()
        status, message = BUG, f"ccdproof: internal error, please report it: {detail}"
    if message:
        complain(message)
    _abandon_unwritable_streams()
    return status


def _run(argv: list[str]) -> int:
    from ccdproof.cli.arguments import parse_arguments
    from ccdproof.cli.console import emit, prepare_output

    prepare_output(is_document=False)
    try:
        arguments = parse_arguments(argv)
        flags = vars(arguments)
        prepare_output(is_document=any(map(flags.get, ("json", "csv"))) or arguments.prints_document)
        module, _, function = arguments.handler.partition(":")
        status: int = getattr(importlib.import_module(f"ccdproof.cli.{module}"), function)(arguments)
    except SystemExit:  # after --help, say
        emit("", None)
        raise
    return status


def _abandon_unwritable_streams() -> None:
    """Or Python would try them again as it exits, and change the status."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
