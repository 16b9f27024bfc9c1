"""Theorems to verdicts."""
