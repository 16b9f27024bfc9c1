"""Checks of ccdproof itself that are too slow for the test suite."""
