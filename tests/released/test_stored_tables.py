"""A table that a release read, as its manual said, still gives the values that it gave then."""

import json

import pytest
from stored_tables import HERE, TABLES, read

RECORDS = {path.stem: json.loads(path.read_text()) for path in sorted(HERE.glob("tables_*.json"))}


@pytest.mark.parametrize(("release", "title"), [(release, title) for release in RECORDS for title in RECORDS[release]])
def test_a_stored_table_gives_the_same_values(release, title):
    released = RECORDS[release][title]
    assert {use: read(title, use) for use in released} == released


def test_some_release_read_each_table_in_each_way():
    recorded = {(title, use) for record in RECORDS.values() for title, uses in record.items() for use in uses}
    assert recorded == {(title, use) for title, entry in TABLES.items() for use in entry["uses"]}
