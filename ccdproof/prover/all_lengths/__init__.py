"""Strategies for lists of every length, and for all integers."""
