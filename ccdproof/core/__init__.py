"""Typed terms, models and result values: what every other package speaks."""
