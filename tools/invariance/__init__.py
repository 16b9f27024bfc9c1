"""Metamorphic tests: a model is rewritten without changing its meaning, and ccdproof's results must not change.

Run it as `python -m tools.invariance --count 100 --seed 1`. It uses only the command line, so it runs on any release.
"""
