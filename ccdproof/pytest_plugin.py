"""Makes pytest collect `.ccd` files: a test for each theorem and each diagram property.

Nothing of ccdproof beyond this file is imported until pytest meets a `.ccd` file.
"""

from __future__ import annotations

import warnings
from collections.abc import Iterator
from pathlib import Path
from typing import TYPE_CHECKING, Any

import pytest

if TYPE_CHECKING:
    from ccdproof.prover.options import Options
    from ccdproof.prover.run import Obligation


def pytest_addoption(parser: pytest.Parser) -> None:
    parser.addini("ccd_bound", "ccdproof: check lists with up to this many events in all", default="8")
    parser.addini("ccd_timeout", "ccdproof: seconds for each theorem", default="60")


def pytest_collect_file(file_path: Path, parent: pytest.Collector) -> pytest.Collector | None:
    return CcdFile.from_parent(parent, path=file_path) if file_path.suffix == ".ccd" else None


class TheoremWarning(UserWarning):
    """A theorem holds, but with a warning."""


class CcdFile(pytest.File):
    def collect(self) -> Iterator[pytest.Item]:
        from ccdproof.core.errors import InputError
        from ccdproof.prover.options import Options
        from ccdproof.prover.run import obligations
        from ccdproof.readers.load import load

        try:
            model = load([str(self.path)])
        except InputError as error:
            raise self.CollectError(str(error)) from None
        try:
            options = Options(int(self.config.getini("ccd_bound")), float(self.config.getini("ccd_timeout")))
        except ValueError as error:
            raise self.CollectError(f"bad ccd_bound or ccd_timeout: {error}") from None
        for obligation in obligations([model]):
            yield TheoremItem.from_parent(self, name=obligation.theorem.name, obligation=obligation, options=options)


class TheoremItem(pytest.Item):
    def __init__(self, *, obligation: Obligation, options: Options, **arguments: Any) -> None:
        super().__init__(**arguments)
        self._obligation = obligation
        self._options = options

    def runtest(self) -> None:
        from ccdproof.prover.run import check_all
        from ccdproof.writers.verdicts import details, status

        (finding,) = check_all([self._obligation], self._options)
        for warning in finding.warnings:
            warnings.warn_explicit(warning, TheoremWarning, finding.file, finding.line)
        if not finding.ok:
            head = f"{finding.name} is {finding.verdict} {status(finding)}".rstrip()
            pytest.fail("\n".join([head, *details(finding)]), pytrace=False)

    def reportinfo(self) -> tuple[Path, int, str]:
        place = self._obligation.theorem.place
        return self.path, place.line - 1 if place else 0, self.name
