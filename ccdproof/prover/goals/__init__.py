"""Strategies for one goal without lists."""
