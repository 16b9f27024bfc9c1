"""What the readers of one model's files share, and how deeply those files may nest."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.conditions import Note, Site, Topic
from ccdproof.core.model import Model
from ccdproof.core.places import Place
from ccdproof.core.terms import Op, Term
from ccdproof.core.units import Units
from ccdproof.core.walk import fold, with_args

MAX_NESTING = 500  # of one expression
MAX_DEPTH = 4 * MAX_NESTING  # with the functions that it calls
FRAMES = 8 * MAX_DEPTH  # of the readers' recursion at that depth


class Context:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.in_a_theorem = False
        self.has_units = False  # until then there is nothing to infer
        self.frequencies: dict[Place, Units] = {}  # of the calls of `frequency`
        self.uses: list[tuple[str, Place]] = []  # of the functions and subsystems being read, the outermost first
        self.has_consequences = False  # until one is named, no term has a `CONSEQUENCE` in it
        self._unowned: dict[Term, Term] = {}

    def site(self, place: Place, operands: Sequence[Place] = ()) -> Site:
        return Site(place, (*self.uses[-1:], *self.uses[:1]), tuple(operands))

    def locate(self, term: Term, place: Place, operands: Sequence[Place] = ()) -> None:
        """Says where the term was written, in case its value turns out to be wrong."""
        if term.args and (plain := self.unowned(term)) not in self.model.sites:
            self.model.sites[plain] = self.site(place, operands)

    def unowned(self, term: Term) -> Term:
        """Without the marks that say whose consequence an event is. Only `frequency` asks that."""
        return fold(term, _without_mark, self._unowned) if self.has_consequences else term

    def warn_of_units(self, place: Place, message: str) -> None:
        if (note := Note(place, (message,), Topic.UNITS)) not in self.model.remarks:
            self.model.remarks.append(note)


def _without_mark(term: Term, args: list[Term]) -> Term:
    if term.op is Op.CONSEQUENCE:
        return args[0]
    return build.negate(args[0]) if term.op is Op.NOT else with_args(term, args)
