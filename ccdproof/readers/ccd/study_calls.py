"""The built-ins that speak of the model itself: `frequency`, `average` and `peak`."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.errors import LimitError, UndefinedError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.model import Call, Diagram, Model
from ccdproof.core.places import Place
from ccdproof.core.terms import EVENT, NUMBER, Op, Term, make
from ccdproof.core.walk import postorder
from ccdproof.notation.term_text import excerpt
from ccdproof.readers.ccd.mismatch import Mismatch, WrongCount, require
from ccdproof.readers.dynamic import require_solvable
from ccdproof.reals.enclose import Encloser

_FEWEST_DIGITS = 6


def frequency(model: Model, args: Sequence[Term], named: Sequence[Diagram]) -> tuple[Term, Diagram]:
    """`named` are the diagrams whose consequences the argument names. Failing those, its value tells."""
    if len(args) != 1:
        raise WrongCount(f"frequency takes 1 argument, not {len(args)}")
    parts = set(postorder(args))
    candidates = named or [d for d in model.diagrams.values() if any(d.event(c) in parts for c in d.consequences)]
    diagrams = list({diagram.name: diagram for diagram in candidates}.values())
    if len(diagrams) != 1:
        which = f"{diagrams[0].name} and {diagrams[1].name}; add up a frequency for each" if diagrams else "no diagram"
        raise Mismatch(f"frequency needs consequences of one diagram, as in d.fire, but this has those of {which}", 0)
    (diagram,) = diagrams
    if diagram.frequency is None:
        raise Mismatch(f"'{diagram.name}' has no initiating frequency; write 'diagram {diagram.name} from ... over'", 0)
    chance = args[0] if diagram.weighted else build.probability(require(args[0], EVENT, "frequency's argument", 0))
    return make(Op.MUL, NUMBER, (diagram.frequency, require(chance, NUMBER, "frequency's argument", 0))), diagram


def over_time(model: Model, name: str, args: Sequence[Term], place: Place) -> Term:
    """A number that is known only to lie in an enclosure. It is computed here, so every engine can use it."""
    if len(args) != 4:
        raise WrongCount(f"{name} takes 4 arguments, as in {name}(P(top), t, 0, 1 * year), not {len(args)}")
    body, parameter, *ends = (require(arg, NUMBER, f"{name}'s argument", i) for i, arg in enumerate(args))
    call = Call(name, tuple(args))
    if parameter not in model.parameters.values():
        raise Mismatch(f"{name}'s second argument must be the name of a parameter", 1)
    if any(arg.free for arg in args):
        raise Mismatch(f"{name} cannot depend on a given, nor on the elements of a list that is not written out")
    if model.summaries_depend_on(parameter, body):
        raise Mismatch(f"this uses an average or a peak that itself depends on '{parameter.value}'", 0)
    start, end = (_fixed(term, name, position) for position, term in enumerate(ends, 2))
    if start >= end:
        raise Mismatch(f"{name}'s stretch of time must start before it ends", 2)
    known = next((term for term, other in model.calls.items() if other == call), None)
    return known or _computed(model, call, start, end, place)


def _fixed(term: Term, name: str, position: int) -> Fraction:
    try:
        value = Encloser().number(Grounder().ground(term))
    except (UndefinedError, OpenCondition):
        value = None
    if value is None or not value.exact:
        raise Mismatch(f"{name}'s stretch of time must have fixed ends, and fractions at that", position)
    return value.low


def _computed(model: Model, call: Call, start: Fraction, end: Fraction, place: Place) -> Term:
    from ccdproof.quantify.over_time.course import Course
    from ccdproof.quantify.over_time.summaries import mean, supremum

    body, parameter = call.args[:2]
    require_solvable(model, is_whole=False)
    if any(part.op is Op.VAR and part.value.startswith("#") for part in postorder((body,))):
        raise Mismatch(f"{call.name} cannot depend on a given", 0)
    try:
        course = Course(model, [body], parameter, start, end)
        if course.open_numbers:
            name = course.open_numbers[0].value.removeprefix("P(").removesuffix(")")
            raise LimitError(f"it needs one value for '{name}'; give it with --set {name}=VALUE")
        value = mean(course) if call.name == "average" else supremum(course).value
    except (UndefinedError, LimitError) as error:
        raise Mismatch(f"this {call.name} cannot be computed: {error}") from None
    if not value.has_digits(_FEWEST_DIGITS) and not value.holds(0):
        model.notes.append(f"{place}: this {call.name} is known to fewer than {_FEWEST_DIGITS} digits")
    if parameter not in postorder([body, *(model.components[x].probability for x in model.components_behind([body]))]):
        model.notes.append(f"{place}: what this {call.name} is taken of does not depend on '{parameter.value}'")
    shown = f"{call.name}({', '.join(map(excerpt, call.args))})"
    term = make(Op.ENCLOSED, NUMBER, (), (*value.rounded(64), f"{shown}#{len(model.calls)}"))
    model.calls[term] = call
    return term
