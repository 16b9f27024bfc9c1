"""Searches for a proof for lists of every length, and for all integers.

A goal is closed by treating each distinct fold as one variable. Where that is not enough it is taken apart, tried
outcome by outcome, or split into a base case and a step.
"""

from __future__ import annotations

from collections.abc import Iterator
from functools import partial

from ccdproof.core.errors import LimitError
from ccdproof.core.terms import CLAIM, NUMBER, Op, Role, Term, number
from ccdproof.core.walk import postorder, room_to_recurse
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel import logic
from ccdproof.kernel.induction import closing, elements, folds, splitting
from ccdproof.kernel.induction.folds import VOTES, Outside
from ccdproof.kernel.induction.naturals import Known
from ccdproof.kernel.proof import Goal
from ccdproof.prover.all_lengths import guesses
from ccdproof.prover.all_lengths.arguments import Argument, finished, first, joined
from ccdproof.prover.all_lengths.closers import Closer
from ccdproof.prover.goals.decide import GLANCE, QUICK
from ccdproof.smt.session import OutOfTime

# How long each query may take, how many inductions may stand inside each other, and whether to guess lemmas.
_ATTEMPTS = (
    (GLANCE, 0, False),
    (GLANCE, 1, False),
    (GLANCE, 0, True),
    (GLANCE, 1, True),
    (GLANCE, 2, False),
    (QUICK, 1, True),
    (GLANCE, 2, True),
    (GLANCE, 3, False),
)
_LATEST_START = 6
_MADE_UP = (Role.INDUCTION, Role.AUXILIARY)
_FRAMES = 16_000  # only a fold inside a fold takes any of Python's stack, and then about ten frames


class AllLengths:
    def __init__(self, encoder: Encoder) -> None:
        self._encoder = encoder
        self._closer = Closer(encoder)
        self._obstacles: dict[str, None] = {}
        self._found: dict[tuple[object, ...], Argument | None] = {}
        self.was_tried = False

    @property
    def obstacle(self) -> str:
        return next(iter(self._obstacles), "neither a rule for folds nor an induction closes the claim")

    def prove(self, goal: Goal, seconds: float) -> Argument | None:
        self.was_tried = True
        self._closer.shows = "the claim for all lengths"
        try:
            with self._encoder.session.allowing(seconds), room_to_recurse(_FRAMES):
                step = splitting.by_folds(self._encoder, goal, lambda why: self._obstacles.setdefault(str(why)))
                return finished(step, self._by_deepening)
        except Outside as outside:
            self._obstacles = {str(outside): None}
        except RecursionError:
            self._obstacles = {"comprehensions stand too deep inside each other": None}
        except (OutOfTime, LimitError) as error:
            is_limit = isinstance(error, LimitError)
            self._obstacles[str(error) if is_limit else "the search for an induction was given up"] = None
        return None

    def _by_deepening(self, goal: Goal) -> Argument | None:
        for rounds, depth, with_lemmas in _ATTEMPTS:
            self._closer.rounds = rounds
            if argument := self._prove(goal, depth, with_lemmas):
                return argument
            if not depth and not with_lemmas and _has_a_product(goal.claim):
                self._obstacles |= self._closer.laws.obstacles
        return None

    def _prove(self, goal: Goal, depth: int, with_lemmas: bool) -> Argument | None:
        """With at most `depth` inductions inside each other."""
        key = (goal, depth, with_lemmas, self._closer.rounds)
        if key not in self._found:
            self._found[key] = self._closer.prepared(goal, lambda tidy: first(self._ways(tidy, depth, with_lemmas)))
        return self._found[key]

    def _ways(self, goal: Goal, depth: int, with_lemmas: bool) -> Iterator[Argument | None]:
        claim, go_on = goal.claim, partial(self._prove, depth=depth, with_lemmas=with_lemmas)
        yield self._closer.quickly(goal)
        if claim.op is Op.EQ and goal.families and not (depth or with_lemmas):
            yield self._closer.with_equal_folds(goal)
        if claim.op is Op.FOLD and claim.value is Op.AND:
            yield finished(elements.for_any_element(self._encoder, goal), go_on)
        if claim.op in (Op.AND, Op.OR, Op.EQ) and claim.args[0].type == CLAIM:
            yield finished(logic.by_parts(self._encoder, goal), go_on)
        if guesses.speaks_of_gates(claim):
            yield self._closer.by_outcomes(goal, go_on)
        if with_lemmas:
            yield self._closer.with_lemmas(goal)
        for index in _places(goal):
            if (step := closing.by_cutting(self._encoder, goal, index)).premises != (goal,):
                yield finished(step, self._closer.with_lemmas if with_lemmas else self._closer.quickly)
        for count in _counts(goal) if depth else ():
            yield self._induct(goal, count, depth - 1, with_lemmas)

    def _induct(self, goal: Goal, count: Term, depth: int, with_lemmas: bool) -> Argument | None:
        known, name = Known.of(goal.hypotheses), _named(count).value
        start = next((n for n in range(_LATEST_START, 0, -1) if known.is_at_most(number(n), count)), 0)
        step = splitting.by_induction(self._encoder, goal, count, start, self._thresholds(goal, count))
        outer, parts = self._closer.shows, []
        for premise, part in zip(step.premises, ("base case", "base case", "step"), strict=True):
            self._closer.shows = f"{part} of the induction on {name}"
            argument = self._prove(premise, depth, with_lemmas)
            self._closer.shows = outer
            if argument is None:
                return None
            parts.append(argument)
        return joined(step, parts, f"induction on {name}")

    def _thresholds(self, goal: Goal, count: Term) -> list[Term]:
        """The givens in the counts of votes and binomials: one more element leaves one fewer to find."""
        counts = [part.args[0] for part in folds.closed_parts(goal.terms) if part.op in VOTES]
        counts += [part.args[1] for part in folds.closed_parts(goal.terms) if part.op is Op.BINOMIAL]
        parts = postorder(counts, children=folds.above_unknowns)
        names = [part for part in parts if part.op in (Op.VAR, Op.WHOLE) and part.type == NUMBER and part is not count]
        return [name for name in names if splitting.is_free(self._encoder, name) and _named(name).role not in _MADE_UP]


def _has_a_product(claim: Term) -> bool:
    """If so, a probability that could not be factored is likely what stands in the way."""
    return any(part.op is Op.FOLD and part.value is Op.MUL for part in postorder((claim,)))


def _counts(goal: Goal) -> list[Term]:
    """The lengths and integers that the claim's folds, or else the hypotheses', run up to."""
    parts = folds.closed_parts([goal.claim, *goal.hypotheses])
    lengths = [part.args[1 if part.op is Op.FOLD else 0] for part in parts if part.op in (Op.FOLD, Op.BINOMIAL)]
    atoms = (atom for atom in folds.unknowns(lengths) if atom.op in (Op.LEN, Op.WHOLE))
    return [atom for atom in atoms if _named(atom).role is not Role.INDUCTION]


def _places(goal: Goal) -> list[Term]:
    """Where the claim takes an element, or a part, of a list."""
    parts = folds.closed_parts([goal.claim])
    ends = dict.fromkeys(part.args[1] for part in parts if part.op in (Op.ITEM, Op.FOLD))
    return [
        end for end in ends if end.op is Op.CONST or (end.op is Op.WHOLE and _named(end).role is not Role.INDUCTION)
    ]


def _named(term: Term) -> Term:
    """The variable that a length or an integer is of."""
    while term.args:
        term = term.args[0]
    return term
