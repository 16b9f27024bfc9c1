"""A value from a table, and what it may be used for."""

from __future__ import annotations

from typing import NamedTuple

from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import Term
from ccdproof.core.units import BARE, TIME, Units, noun, power_of


class TableValue(NamedTuple):
    """`doubt` is an error unless the value goes to a parameter that is declared as a time."""

    term: Term
    place: Place
    cell: str  # such as B3
    text: str
    units: Units
    is_rate: bool  # by its unit, or by its column's heading
    label: str = ""
    doubt: str = ""
    needs_no_unit: bool = False  # it has none where others do, which is right only for a plain number

    def require_fit(self, name: str, declared: Units | None) -> None:
        """`declared` is None for a component."""
        has_unit = bool(declared and declared - BARE)
        if self.doubt and declared != TIME:
            problem = self.doubt
        elif declared is None and (self.is_rate or self.units == TIME):
            what = "a rate" if self.is_rate else "a time"
            problem = (
                f"this is {what}, but '{name}' is a component, whose value is a probability; "
                f"write 'component {name} = exponential({name}_rate, t)', say, and set that parameter"
            )
        elif has_unit and self.needs_no_unit:
            problem = f"the unit of '{name}' is in doubt: other rows have one, and this has none"
        elif declared and has_unit and self.units - BARE - declared:
            problem = f"this is {noun(power_of(self.units))}, but '{name}' is {noun(power_of(declared))}"
        else:
            return
        raise InputError(f"cell {self.cell}: {problem}", self.place)
