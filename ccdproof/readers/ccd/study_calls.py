"""The built-ins that speak of the model itself: `frequency`, `average` and `peak`."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.model import Diagram, Model
from ccdproof.core.terms import EVENT, NUMBER, Op, Role, Term, make
from ccdproof.core.walk import postorder
from ccdproof.readers.ccd.mismatch import Mismatch, WrongCount, require


def frequency(model: Model, args: Sequence[Term]) -> tuple[Term, Diagram]:
    """A consequence keeps the name of its diagram through every `let`, function and list."""
    if len(args) != 1:
        raise WrongCount(f"frequency takes 1 argument, not {len(args)}")
    parts = postorder(args, children=lambda term: () if term.op is Op.CONSEQUENCE else term.args)
    owners = list(dict.fromkeys(part.value for part in parts if part.op is Op.CONSEQUENCE))
    if len(owners) != 1:
        which = f"{owners[0]} and {owners[1]}; add up a frequency for each" if owners else "no diagram"
        raise Mismatch(f"frequency needs consequences of one diagram, as in d.fire, but this has those of {which}", 0)
    diagram = model.diagrams[owners[0]]
    if diagram.frequency is None:
        raise Mismatch(f"'{diagram.name}' has no initiating frequency; write 'diagram {diagram.name} from ... over'", 0)
    chance = args[0] if diagram.weighted else build.probability(require(args[0], EVENT, "frequency's argument", 0))
    return make(Op.MUL, NUMBER, (diagram.frequency, require(chance, NUMBER, "frequency's argument", 0))), diagram


def over_time(model: Model, name: str, args: Sequence[Term]) -> Term:
    if len(args) != 4:
        raise WrongCount(f"{name} takes 4 arguments, as in {name}(P(top), t, 0, 1 * year), not {len(args)}")
    numbers = tuple(require(arg, NUMBER, f"{name}'s argument", position) for position, arg in enumerate(args))
    if numbers[1] not in model.parameters.values():
        raise Mismatch(f"{name}'s second argument must be the name of a parameter", 1)
    if any(arg.free for arg in args):
        raise Mismatch(f"{name} cannot depend on a given, nor on the elements of a list that is not written out")
    if any(part.role is Role.GIVEN for part in postorder(args)):
        raise Mismatch(f"{name} cannot depend on a given", 0)
    summary = make(Op.SUMMARY, NUMBER, numbers, name)
    if summary not in model.sites:
        model.averages_and_peaks.append(summary)
    return summary
