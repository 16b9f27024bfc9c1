"""Gives a model its meaning, once, for every format and command. `bind.py` is the way in."""
