"""A hunt for wrong verdicts: random theorems, and a judge that shares no code with ccdproof.

Run it as `python -m tools.hunt --count 1000 --seed 1`.
"""
