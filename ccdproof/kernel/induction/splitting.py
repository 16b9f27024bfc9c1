"""The rule of induction on a list, and the way from a theorem to goals over folds."""

from __future__ import annotations

from collections.abc import Callable, Mapping
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.terms import CHOICE, Op, Term
from ccdproof.core.walk import conjuncts, postorder
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.induction.folds import Folder, Unfold, is_element
from ccdproof.kernel.proof import Families, Goal, Proof
from ccdproof.kernel.seal import SEAL, require
from ccdproof.kernel.shapes import choices


class ForAllLengths(NamedTuple):
    """A goal over lists, for one value of its choices.

    Each of `splits` is a list that an induction is on, and whether this is its step; the outermost comes first.
    """

    goal: Goal
    chosen: tuple[tuple[Term, Term], ...]
    splits: tuple[tuple[Term, bool], ...] = ()

    def over_folds(self, unfolded: Mapping[Term, Unfold] | None = None) -> Goal:
        """Raises `Outside` if it cannot be written so."""
        if not self.splits:
            folder = Folder(dict(self.chosen), unfolded or {}, self.goal.families)
            return Goal(tuple(map(folder.term, self.goal.hypotheses)), folder.term(self.goal.claim), self.goal.families)
        (source, is_step), whole = self.splits[-1], self._replace(splits=self.splits[:-1])

        def with_list_as(way: Unfold) -> Goal:
            return whole.over_folds({**(unfolded or {}), source: way})

        if not is_step:
            return with_list_as(Unfold.HEAD)
        # The tail is part of the same independent family, so the hypothesis applies to it.
        shorter, longer = with_list_as(Unfold.TAIL), with_list_as(Unfold.BOTH)
        hypothesis = build.implies(build.all_of(shorter.hypotheses), shorter.claim)
        return longer._replace(hypotheses=(*longer.hypotheses, hypothesis))

    def lists(self) -> list[Term]:
        """Those that an induction can be on: not an element, which is another list each time round its fold."""
        hypotheses, claim, _ = self.over_folds()
        sources = (term.args[0] for term in postorder((*hypotheses, claim)) if term.op is Op.FOLD)
        return [source for source in dict.fromkeys(sources) if not is_element(source)]


def by_choices(context: Encoder, goal: Goal, keep: Callable[[Term, Folder], bool]) -> Proof:
    """A premise for each value of the choices. Hypotheses become families if they can; `keep` picks among the rest."""
    families: Families = ()
    others = []
    for claim in conjuncts(goal.hypotheses):
        family = None if any(name.type == CHOICE for name in claim.free) else Folder({}, {}).family(claim)
        families += (family,) if family else ()
        others += [] if family else [claim]
    premises = []
    for chosen in choices(dict.fromkeys(name for term in (*others, goal.claim) for name in term.free)):
        kept = tuple(claim for claim in others if keep(claim, Folder(chosen, {}, families)))
        premises.append(ForAllLengths(Goal(kept, goal.claim, families), tuple(chosen.items())))
    return Proof(SEAL, context, goal, tuple(premises))


def by_induction(context: Encoder, goal: ForAllLengths, source: Term) -> Proof:
    """The premises are the base case, a list of one element, and the step."""
    require(source in goal.lists(), "an induction must be on a list of the goal")
    cases = (goal._replace(splits=(*goal.splits, (source, is_step))) for is_step in (False, True))
    return Proof(SEAL, context, goal, tuple(cases))


def by_folds(context: Encoder, goal: ForAllLengths) -> Proof:
    return Proof(SEAL, context, goal, (goal.over_folds(),))
