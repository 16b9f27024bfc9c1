"""Makes pytest collect `.ccd` files: a test for each theorem and each diagram property.

Nothing of ccdproof but its defaults is imported until pytest meets a `.ccd` file.
"""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal

import pytest

from ccdproof.core import defaults

if TYPE_CHECKING:
    from ccdproof.checking.run import Ticket
    from ccdproof.prover.options import Options

_SETTINGS: dict[str, tuple[str, object, Literal["float", "bool"]]] = {
    "ccd_bound": ("ccdproof: check lists with up to this many elements or rows in all", defaults.BOUND, "float"),
    "ccd_timeout": ("ccdproof: seconds for each theorem", defaults.THEOREM_SECONDS, "float"),
    "ccd_strict": ("ccdproof: fail a bounded result, and a file with nothing to check", False, "bool"),
}
_TRUTHS = dict.fromkeys(("true", "yes", "on", "1"), True) | dict.fromkeys(("false", "no", "off", "0"), False)
_STATEMENT = re.compile(
    rb"^\s*(theorem|let|param|component|subsystem|instance|diagram|measure|import|given|assume|show)\s+[^=\s]",
    re.MULTILINE,
)
_parsers: dict[int, pytest.Parser] = {}  # for each run in this process


def pytest_addoption(parser: pytest.Parser, pluginmanager: pytest.PytestPluginManager) -> None:
    _parsers[id(pluginmanager)] = parser
    for name, (meaning, default, _) in _SETTINGS.items():
        parser.addini(name, meaning, default=str(default))


def _setting(config: pytest.Config, name: str) -> str:
    """pytest lets a setting have one type, but in `[tool.pytest]` people write both 5 and "5"."""
    try:
        return str(config.getini(name))
    except (TypeError, pytest.UsageError):
        meaning, _, type_ = _SETTINGS[name]
        _parsers[id(config.pluginmanager)].addini(name, meaning, type=type_)
        return str(config.getini(name))


def _options(config: pytest.Config) -> Options:
    from ccdproof.prover.options import Options

    bound, timeout = (float(_setting(config, name)) for name in ("ccd_bound", "ccd_timeout"))
    strict = _setting(config, "ccd_strict")
    if strict.lower() not in _TRUTHS:
        raise ValueError(f"'{strict}' is neither true nor false")
    return Options(int(bound), timeout, strict=_TRUTHS[strict.lower()])


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    return CcdFile.from_parent(parent, path=file_path) if file_path.suffix == ".ccd" else None


def _may_be_ours(path: Path) -> bool:
    """Other programs use the suffix too. A file of ours has a line that starts as a statement does."""
    try:
        with path.open("rb") as file:
            start = file.read(1 << 20)
    except OSError:
        return True
    start = start.replace(b"\0", b"").lstrip(b"\xef\xbb\xbf\xfe\xff \t\r\n")
    return b"<opsa-mef" in start if start.startswith(b"<") else bool(_STATEMENT.search(start))


class TheoremWarning(UserWarning):
    """A theorem holds, but with a warning."""


class CcdFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from ccdproof.core.errors import LimitError, SystemFailure
        from ccdproof.core.places import InputError
        from ccdproof.workers.jobs import Job
        from ccdproof.workers.pool import run_job

        try:
            options = _options(self.config)
        except (ValueError, TypeError, OverflowError, pytest.UsageError) as error:
            raise self.CollectError(f"bad ccd_bound, ccd_timeout or ccd_strict: {error}") from None
        try:
            reading = Job("ccdproof.commands.reading:files", ([str(self.path)], {}))
            tickets, _, empty_files = run_job(reading, options.limits.for_reading())
        except (InputError, LimitError, SystemFailure) as error:
            if self.session.isinitpath(self.path) or _may_be_ours(self.path):
                raise self.CollectError(str(error)) from None
            return
        for ticket in tickets:
            yield TheoremItem.from_parent(self, name=ticket.blank.name, ticket=ticket, options=options)
        if empty_files and options.strict:
            yield NothingToCheck.from_parent(self, name="nothing_to_check")


class NothingToCheck(pytest.Item):
    """A test, since an error in collection would stop the other files' tests."""

    def runtest(self) -> None:
        from ccdproof.writers.verdicts import nothing_to_check

        pytest.fail(nothing_to_check(self.path.name), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, 0, self.name


class TheoremItem(pytest.Item):
    def __init__(self, *, ticket: Ticket, options: Options, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._ticket = ticket
        self._options = options

    def runtest(self) -> None:
        from ccdproof.checking.run import check_all
        from ccdproof.writers.verdicts import details, status

        (finding,) = check_all([self._ticket], self._options)
        for warning in finding.warnings:
            warnings.warn_explicit(warning, TheoremWarning, finding.file, finding.line)
        if not finding.ok:
            head = f"{finding.name} is {finding.verdict} {status(finding)}".rstrip()
            pytest.fail("\n".join([head, *details(finding)]), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        return self.path, max(self._ticket.blank.line - 1, 0), self.name
