"""Units. The only dimension is time, so a unit is a power of the hour."""

from __future__ import annotations

from fractions import Fraction

HOURS = {"hour": 1, "day": 24, "year": 8760}
Units = frozenset[Fraction]  # the powers that a quantity, or the elements of a list, may have
ANY: Units = frozenset()  # of 0, and of what is not known
BARE, TIME, RATE = (frozenset({Fraction(power)}) for power in (0, 1, -1))
# The language's constants, in hours or per hour.
UNIT_CONSTANTS = {
    **{name: (Fraction(hours), TIME) for name, hours in HOURS.items()},
    "minute": (Fraction(1, 60), TIME),
    "week": (Fraction(168), TIME),
    "month": (Fraction(HOURS["year"], 12), TIME),
    "FIT": (Fraction(1, 10**9), RATE),
}
# Of the arguments of the built-in lifetime laws.
UNITS_OF_ROLES = {"rate": RATE, "shape": BARE, **dict.fromkeys(("time", "interval", "repair time", "scale"), TIME)}


def power_of(units: Units) -> Fraction:
    """0 unless it is certain."""
    return next(iter(units)) if len(units) == 1 else Fraction(0)


def noun(power: Fraction) -> str:
    if power in (0, 1, -1):
        return ("a bare number", "a time", "a rate or frequency")[int(power)]
    return f"a quantity in {unit_name(power)}"


def unit_name(power: Fraction) -> str:
    """Of values as they are computed, and as JSON and CSV have them."""
    if power in (0, 1, -1):
        return ("", "hours", "per hour")[int(power)]
    return f"hours**{power}" if power.denominator == 1 else f"hours**({power})"


def for_people(power: Fraction) -> tuple[int, str]:
    """What to multiply a value by, and the unit that it is then in."""
    return (HOURS["year"], "per year") if power == -1 else (1, unit_name(power))
