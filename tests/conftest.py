import json
import textwrap
from pathlib import Path
from typing import NamedTuple

import hypothesis
import pytest

from ccdproof.cli.main import main
from ccdproof.workers.pool import stop_workers

ROOT = Path(__file__).parent.parent

hypothesis.settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    phases=[hypothesis.Phase.explicit, hypothesis.Phase.generate],
    suppress_health_check=list(hypothesis.HealthCheck),
)
hypothesis.settings.load_profile("seeded")


class Ran(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out)

    @property
    def results(self):
        return {result["name"]: result for result in self.json["results"]}

    @property
    def values(self):
        assert self.status == 0, self.err
        return {name: entry["value"] for name, entry in self.json["values"].items()}


@pytest.fixture
def write(tmp_path, monkeypatch):
    """Writes a file into a scratch folder, which is the working directory, and returns its name."""
    monkeypatch.chdir(tmp_path)

    def write(text, name="model.ccd"):
        path = tmp_path / name
        path.parent.mkdir(exist_ok=True)
        path.write_bytes(text if isinstance(text, bytes) else textwrap.dedent(text).lstrip("\n").encode())
        return name

    return write


@pytest.fixture
def cli(capsys):
    def cli(*arguments):
        try:
            status = main([str(argument) for argument in arguments])
        except SystemExit as exit_:
            status = exit_.code
        return Ran(status, *capsys.readouterr())

    return cli


@pytest.fixture
def checking_by(monkeypatch):
    """Has workers check obligations with a function of `faults` instead. Those workers serve no other test."""

    def use(name):
        monkeypatch.setattr("ccdproof.checking.run._CHECK", f"faults:{name}")

    yield use
    stop_workers()


@pytest.fixture
def examples():
    return ROOT / "examples"
