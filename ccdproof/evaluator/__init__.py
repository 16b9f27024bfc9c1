"""The independent check: what a theorem, as written, is worth in one concrete space."""
