"""A table that a release read, as its manual said, still gives the values that it gave then."""

import json

import pytest
from stored_tables import HERE, TABLES, read

RECORDS = {path.stem: json.loads(path.read_text()) for path in sorted(HERE.glob("tables_*.json"))}
# A wrong result of the first release, which the second corrected: a rate per hour became a probability.
CORRECTED = ("rates with a unit for components", "components")


@pytest.mark.parametrize(("release", "title"), [(release, title) for release in RECORDS for title in RECORDS[release]])
def test_a_stored_table_gives_the_same_values(release, title):
    released = {use: values for use, values in RECORDS[release][title].items() if (title, use) != CORRECTED}
    assert {use: read(title, use) for use in released} == released


def test_some_release_read_each_table_in_each_way():
    recorded = {(title, use) for record in RECORDS.values() for title, uses in record.items() for use in uses}
    assert recorded == {(title, use) for title, entry in TABLES.items() for use in entry["uses"]}


def test_a_rate_that_the_first_release_took_for_a_probability_is_refused():
    assert "this is a rate, but 'a' is a component" in read(*CORRECTED)
