"""Records which functions each test calls and how long it takes, and caches that."""

import hashlib
import json
import sys
import time
from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import NamedTuple

from tools.mutate.messages import Function, Request
from tools.mutate.runner import Runner
from tools.mutate.survivors import SURVIVORS

_CACHE = Path("build/mutate/recording.json")
_SECONDS_TO_RECORD = 300


class Record(NamedTuple):
    fingerprint: str  # of the files that the test may depend on
    seconds: float
    calls: frozenset[Function]


def file_of(test: str) -> str:
    return test.partition("::")[0]


def record(root: Path, copy: Path, runner: Runner, tests: list[str]) -> dict[str, Record]:
    """Tests that fail with no mutant are left out, since they would seem to kill every one."""
    shared = _digest(copy, _shared_files(copy))
    fingerprints = {file: shared + _digest(copy, [Path(file)]) for file in set(map(file_of, tests))}
    records = _load(root / _CACHE)
    for test in tests:
        fingerprint = fingerprints[file_of(test)]
        if test in records and records[test].fingerprint == fingerprint:
            continue
        started = time.monotonic()
        reply = runner.run(Request({test: _SECONDS_TO_RECORD}, trace=True))
        if reply.failed:
            print(f"left out, as it fails with no mutant: {test}", file=sys.stderr)
            records.pop(test, None)
        else:
            records[test] = Record(fingerprint, time.monotonic() - started, frozenset(reply.calls))
    _save(root / _CACHE, records)
    return {test: records[test] for test in tests if test in records}


def _shared_files(copy: Path) -> Iterator[Path]:
    """All but tests and reasons, so that adding one of those does not void the whole recording."""
    for path in sorted(copy.rglob("*")):
        file = path.relative_to(copy)
        is_cache = any(folder.startswith((".", "__pycache__")) for folder in file.parent.parts)
        if path.is_file() and not is_cache and not file.match("test_*.py") and file != SURVIVORS:
            yield file


def _digest(copy: Path, files: Iterable[Path]) -> str:
    digest = hashlib.sha256()
    for file in files:
        digest.update(bytes(file) + (copy / file).read_bytes())
    return digest.hexdigest()


def _load(cache: Path) -> dict[str, Record]:
    try:
        return {
            test: Record(fingerprint, seconds, frozenset(Function(*call) for call in calls))
            for test, (fingerprint, seconds, calls) in json.loads(cache.read_text()).items()
        }
    except (OSError, ValueError):
        return {}


def _save(cache: Path, records: dict[str, Record]) -> None:
    cache.parent.mkdir(parents=True, exist_ok=True)
    cache.write_text(json.dumps(records, default=sorted))
