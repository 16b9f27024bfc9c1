"""What a reader leaves to `semantics/`: conditions on numbers, and notes that may depend on them."""

from __future__ import annotations

from enum import Enum, auto
from fractions import Fraction
from typing import NamedTuple

from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import TRUE, Term

ROUNDING_OF_SHARES = Fraction(1, 10_000)  # by which published factors may miss a sum of 1


class Site(NamedTuple):
    """Where a term was written, and where the functions and subsystems that it stands in were used, innermost first."""

    place: Place
    uses: tuple[tuple[str, Place], ...] = ()
    operands: tuple[Place, ...] = ()

    def of_operand(self, position: int) -> Site:
        return self._replace(place=self.operands[position]) if self.operands else self

    def error(self, message: str) -> InputError:
        error = InputError(message, self.place)
        for name, place in dict.fromkeys(self.uses[:1] + self.uses[-1:]):
            error.add_use(name, place)
        return error


class Rule(Enum):
    """Under each, the number must also have a value. All but the first two speak of inputs, which use no event."""

    RESULT = auto()
    FREQUENCY = auto()  # not negative
    INPUT = auto()
    NOT_NEGATIVE = auto()
    PROBABILITY = auto()
    AT_MOST_ONE = auto()  # a sum of states, beside one that takes the rest
    EXACTLY_ONE = auto()  # a sum of all states
    ABOUT_ONE = auto()  # a sum of shares, which may have been rounded


class Condition(NamedTuple):
    """`subject` names the number in the error, as in "the probability of 'pump'"."""

    rule: Rule
    term: Term
    subject: str
    site: Site


class Topic(Enum):
    GENERAL = auto()
    UNITS = auto()  # they are in doubt
    MEANS = auto()  # uncertain numbers count as their means, which does not hold where they are sampled


class Note(NamedTuple):
    """A warning. A term among its `words` stands for its value, and it is dropped if `when` is known not to hold."""

    place: Place | None
    words: tuple[str | Term, ...]
    topic: Topic = Topic.GENERAL
    when: Term = TRUE

    def __str__(self) -> str:
        text = "".join(map(str, self.words))
        return f"{self.place}: {text}" if self.place else text
