"""Whatever a release offered stays: commands, flags, JSON keys, Python names, and the files that users stored."""

import json
from pathlib import Path

import pytest
from surface import surface

HERE = Path(__file__).parent


@pytest.mark.parametrize("record", sorted(HERE.glob("release_*.json")), ids=lambda path: path.stem)
def test_nothing_released_is_gone(record, monkeypatch):
    monkeypatch.chdir(HERE)
    now = surface()
    for part, released in json.loads(record.read_text()).items():
        assert released
        assert sorted(set(released) - set(now[part])) == []
