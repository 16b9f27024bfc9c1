"""A value from a table, and what it may be used for."""

from __future__ import annotations

from fractions import Fraction
from typing import NamedTuple

from ccdproof.core.conditions import Note
from ccdproof.core.model import Origin
from ccdproof.core.places import InputError, Place
from ccdproof.core.units import BARE, TIME, Units, noun, power_of


class TableValue(NamedTuple):
    value: Fraction
    power: int  # of the hour
    place: Place
    cell: str  # such as "sheet Data, cell B3"
    text: str
    has_a_unit: bool
    label: str = ""
    notes: tuple[Note, ...] = ()  # for where it is used
    is_under_rates: bool = False  # by its column's heading
    is_from_a_mean_life: bool = False
    doubt: str = ""  # a warning, unless the model shows that it is right or wrong

    @property
    def units(self) -> Units:
        return frozenset({Fraction(self.power)})

    @property
    def origin(self) -> Origin:
        return Origin(self.place, self.text, self.cell)

    def warned(self, warning: str) -> TableValue:
        return self._replace(notes=(*self.notes, Note(self.place, (f"{self.cell}: {warning}",))))

    def fitted(self, name: str, declared: Units | None) -> TableValue:
        """As the value of a parameter with these units, or of a component if there are none."""
        if declared == TIME and self.is_from_a_mean_life:
            return self._replace(value=1 / self.value, power=1)
        if declared is None:
            return self._as_a_probability(name)
        if declared - BARE and self.units - BARE - declared:
            problem = f"this is {noun(power_of(self.units))}, but '{name}' is {noun(power_of(declared))}"
            raise InputError(f"{self.cell}: {self.doubt or problem}", self.place)
        is_borne_out = declared == self.units
        return self.warned(self.doubt) if self.doubt and not is_borne_out else self

    def _as_a_probability(self, name: str) -> TableValue:
        remedy = f"write 'component {name} = exponential({name}_rate, t)', say, and set that parameter"
        if self.power:
            what = "a rate" if self.power < 0 else "a time"
            problem = f"this is {what}, but '{name}' is a component, whose value is a probability; {remedy}"
            raise InputError(f"{self.cell}: {problem}", self.place)
        if self.is_under_rates and not self.has_a_unit:
            return self.warned(f"this stands among rates, but is taken as the probability of '{name}'; else {remedy}")
        return self


class Unreadable(NamedTuple):
    """A row that has no value. That is an error only if it is used."""

    error: InputError
    place: Place
    has_a_value: bool = True  # though it cannot be read
