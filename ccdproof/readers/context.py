"""What the readers of one model's files share, and how deeply those files may nest."""

from __future__ import annotations

from ccdproof.core.model import Model
from ccdproof.core.places import Place
from ccdproof.core.units import Units
from ccdproof.reals.enclose import Encloser

MAX_NESTING = 500  # of one expression
MAX_DEPTH = 4 * MAX_NESTING  # with the functions that it calls
FRAMES = 8 * MAX_DEPTH  # of the readers' recursion at that depth


class Context:
    """`values` encloses parameters, so that a bad rate or divisor is caught where it is written."""

    def __init__(self, model: Model, values: Encloser) -> None:
        self.model = model
        self.values = values
        self.in_a_theorem = False
        self.has_units = False  # until then there is nothing to infer
        self.frequencies: dict[Place, Units] = {}  # of the calls of `frequency`

    def warn_of_units(self, place: Place, message: str) -> None:
        if (note := f"{place}: {message}") not in self.model.notes:
            self.model.notes.append(note)
            self.model.doubts.append(place)
