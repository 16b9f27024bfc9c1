"""The entry point: picks a command, and turns what goes wrong into a message and an exit status."""

from __future__ import annotations

import gc
import importlib
import io
import os
import signal
import sys
from collections.abc import Sequence

from ccdproof.cli.arguments import parse_arguments
from ccdproof.cli.console import BAD_INPUT, BUG, UNKNOWN, complain
from ccdproof.core.errors import InputError, InternalError, LimitError, SystemFailure


def main(argv: Sequence[str] | None = None) -> int:
    # Terms form no cycles, and collecting for them took a third of the time to read a large model.
    gc.set_threshold(1_000_000)
    if isinstance(sys.stdout, io.TextIOWrapper):
        sys.stdout.reconfigure(errors="backslashreplace")
    try:
        try:
            arguments = parse_arguments(sys.argv[1:] if argv is None else list(argv))
            # Each command imports only what it needs: `eval` must start without Z3 and SymPy.
            module, _, function = arguments.handler.partition(":")
            status: int = getattr(importlib.import_module(f"ccdproof.cli.{module}"), function)(arguments)
            return status
        finally:
            sys.stdout.flush()
    except InputError as error:
        complain(str(error) if error.file else f"ccdproof: {error}")
        return BAD_INPUT
    except (LimitError, SystemFailure) as error:
        complain(f"ccdproof: {error}")
        return UNKNOWN
    except InternalError as error:
        complain(f"ccdproof: internal error, please report it: {error}")
        return BUG
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())  # or Python complains as it exits
        return 128 + signal.SIGPIPE
    except KeyboardInterrupt:
        return 128 + signal.SIGINT
