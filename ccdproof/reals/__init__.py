"""Rigorous real numbers: intervals, signs and numerals."""
