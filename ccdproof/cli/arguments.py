"""The flags, and the parser that reads them."""

from __future__ import annotations

import argparse
import math
from collections.abc import Callable
from types import SimpleNamespace
from typing import Any

from ccdproof.cli.command_table import COMMANDS, Command
from ccdproof.core import defaults
from ccdproof.core.version import VERSION

_STATUSES = """exit status:
  0  everything holds, or is as its `expect` line says
  1  something is refuted or vacuous, or is not as expected
  2  bad input or usage
  3  nothing failed, but something is unknown, or a limit or the system stopped the work;
     with --strict, also if something is bounded or a file has nothing to check
  4  a bug in ccdproof"""


def _number(kind: Callable[[str], float], low: float, high: float, wanted: str) -> Callable[[str], float]:
    def convert(text: str) -> float:
        try:
            value = kind(text)
        except ValueError:
            value = math.nan
        if not low <= value <= high:
            raise argparse.ArgumentTypeError(f"'{text}' is not {wanted}")
        return value

    return convert


def _assignment(text: str) -> tuple[str, str]:
    name, equals, value = text.partition("=")
    if not (name.strip() and equals and value.strip()):
        raise argparse.ArgumentTypeError(f"'{text}' is not of the form NAME=VALUE")
    return name.strip(), value


_POSITIVE = _number(int, 1, 10**15, "a positive whole number")
_NATURAL = _number(int, 0, math.inf, "a whole number")
_SECONDS = _number(float, 1e-3, defaults.LONGEST_SECONDS, "a positive number of seconds")
_FLAGS: dict[str, dict[str, Any]] = {
    "FILE...": {"help": ".ccd, Open-PSA .xml or Galileo .dft files that make up one model"},
    "PATH...": {"help": ".ccd files, folders of them, or the .xml files of one model"},
    "--bound": {
        "type": _POSITIVE,
        "default": defaults.BOUND,
        "metavar": "N",
        "help": "check lists with up to N elements or rows in all (default: %(default)s)",
    },
    "--strict": {"action": "store_true", "help": "exit with 3 if a result is bounded, or a file has nothing to check"},
    "--jobs": {"type": _POSITIVE, "metavar": "N", "help": "worker processes (default: one for each core)"},
    "--memory": {
        "type": _POSITIVE,
        "default": defaults.MEGABYTES,
        "metavar": "MB",
        "help": "memory limit for each worker (default: %(default)s)",
    },
    "-k": {"metavar": "TEXT", "dest": "keyword", "help": "check only what has TEXT in its name"},
    "--set": {
        "type": _assignment,
        "action": "append",
        "default": [],
        "metavar": "NAME=EXPR",
        "help": "give a parameter or component this value, or a range [LO, HI]",
    },
    "--rates": {
        "action": "append",
        "default": [],
        "metavar": "CSV",
        "help": "set parameters and components from a table",
    },
    "--json": {"action": "store_true", "help": "print one JSON document"},
    "--csv": {"action": "store_true", "help": "print CSV"},
    "--explain": {
        "action": "store_true",
        "help": "show how each theorem was proved, and which assumptions it does not need",
    },
    "--export": {"metavar": "DIR", "help": "write each query as SMT-LIB 2, with an index"},
    "--certify": {"metavar": "DIR", "help": "have Coq check each verdict, and write the Coq project here"},
    "--cross-check": {"action": "store_true", "help": "replay the queries on cvc5"},
    "--sweep": {
        "type": _assignment,
        "metavar": "NAME=FROM:TO:COUNT",
        "help": "vary a parameter; NAME=A,B,C lists its values",
    },
    "--bounds": {"action": "store_true", "help": "only bound the values, for a model too large to compute exactly"},
    "--event": {
        "action": "append",
        "default": [],
        "metavar": "NAME",
        "help": "a consequence, gate or measure (default: all outcomes)",
    },
    "--latex": {"action": "store_true", "help": "print LaTeX"},
    "--parameters": {"action": "store_true", "help": "write each probability as its definition, not as P(component)"},
    "--samples": {"type": _POSITIVE, "default": 1_000_000, "metavar": "N", "help": "(default: %(default)s)"},
    "--samples:draws": {
        "type": _POSITIVE,
        "default": defaults.UNCERTAINTY_SAMPLES,
        "metavar": "N",
        "help": "(default: %(default)s)",
    },
    "--seed": {"type": _NATURAL, "default": 0, "metavar": "N", "help": "(default: %(default)s)"},
    "--confidence": {
        "type": _number(float, 0.5, 1 - 1e-9, "a level from 0.5 to below 1"),
        "default": 0.99,
        "metavar": "LEVEL",
        "help": "(default: %(default)s)",
    },
    "--minimal": {"action": "store_true", "help": "only the failures that it takes, even where success matters"},
    "--cutoff": {
        "type": _number(float, 1e-300, 1, "a probability from 1e-300 to 1"),
        "metavar": "P",
        "help": "only the sets whose probability is at least P",
    },
    "--max-order": {"type": _NATURAL, "metavar": "N", "help": "at most N failures in a set (default: no limit)"},
    "--max-count": {
        "type": _POSITIVE,
        "default": 20,
        "metavar": "N",
        "help": "list the N most likely sets (default: %(default)s)",
    },
    "--complete": {"action": "store_true", "help": "the complete form: a path for every combination"},
    "--reduced": {"action": "store_true", "help": "the reduced form"},
    "--name": {"metavar": "NAME", "help": "the diagram or event to draw (default: the only one)"},
    "--failed": {"metavar": "A,B", "help": "mark the outcome in which these components have failed"},
    "--counterexample": {"metavar": "THEOREM", "help": "mark the outcome that refutes this theorem or diagram check"},
    "--width": {
        "type": _POSITIVE,
        "default": defaults.TREE_COLUMNS,
        "metavar": "N",
        "help": "unfold fault trees to N columns (default: %(default)s)",
    },
    "--to": {
        "choices": ("ccd", "xml", "dft"),
        "help": "the format to write (default: by the output's name, else xml for .ccd and ccd for the others)",
    },
    "-o": {"metavar": "FILE", "dest": "output", "help": "write to this file"},
    "OLD": {"help": "a file, or a folder with the .xml files of one model"},
    "NEW": {"help": "the revision"},
    "[FILE]": {"nargs": "?", "default": "model.ccd", "help": "(default: %(default)s)"},
}


def _add(parser: Any, flag: str, command: Command) -> None:
    if flag == "--timeout":
        default = defaults.THEOREM_SECONDS if command.is_per_theorem else defaults.ANALYSIS_SECONDS
        scope = "each theorem or analysis" if command.is_per_theorem else "the whole analysis"
        parser.add_argument(
            flag, type=_SECONDS, default=default, metavar="SECONDS", help=f"hard limit for {scope} (default: {default})"
        )
    elif flag.endswith("..."):
        parser.add_argument("paths", nargs="+", metavar=flag[:-3], **_FLAGS[flag])
    elif flag.startswith("-"):
        parser.add_argument(flag.partition(":")[0], **_FLAGS[flag])
    else:
        parser.add_argument(flag.strip("[]").lower(), metavar=flag.strip("[]"), **_FLAGS[flag])


def parse_arguments(argv: list[str]) -> SimpleNamespace:
    # Abbreviated flags are off, since a new flag could make one that works today ambiguous.
    style: dict[str, Any] = {"formatter_class": argparse.RawDescriptionHelpFormatter, "allow_abbrev": False}
    parser = argparse.ArgumentParser(
        "ccdproof",
        description="Proofs, counterexamples and certified numbers for cause-consequence diagrams.",
        epilog=f"example:\n  ccdproof init && ccdproof check model.ccd\n\n{_STATUSES}",
        **style,
    )
    parser.add_argument("--version", action="version", version=f"ccdproof {VERSION}")
    commands = parser.add_subparsers(title="commands", metavar="COMMAND", required=True)
    for name, command in COMMANDS.items():
        description = f"{command.summary[0].upper()}{command.summary[1:]}."
        epilog = f"example:\n  ccdproof {name} {command.example}"
        own = commands.add_parser(name, help=command.summary, description=description, epilog=epilog, **style)
        own.set_defaults(handler=command.handler, work=command.work, is_per_theorem=command.is_per_theorem, argv=argv)
        own.set_defaults(prints_document=command.prints_document)
        for group in command.flags.split() if name in argv else ():
            target = own.add_mutually_exclusive_group() if "|" in group else own
            for flag in group.split("|"):
                _add(target, flag, command)
    return SimpleNamespace(**vars(parser.parse_args(argv)))  # which a worker can take without importing argparse
