import contextlib
import gc
import json
import textwrap
import time
from pathlib import Path
from typing import NamedTuple

import hypothesis
import pytest

from ccdproof.cli.main import main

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


def oxidd_is_running():
    with contextlib.suppress(OSError):
        return any(name.read_text().startswith("oxidd") for name in Path("/proc/self/task").glob("*/comm"))
    return True  # a thread ended as we looked


@pytest.fixture(autouse=True)
def _no_decision_diagram_outlives_its_test():
    """ccdproof uses OxiDD only in workers. Tests also call it here, and its threads must not meet a later fork."""
    yield
    for _ in range(100):
        if not oxidd_is_running():
            break
        gc.collect()
        time.sleep(0.005)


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
def examples():
    return ROOT / "examples"
