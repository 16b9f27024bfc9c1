"""The rules that turn an assumption of independence into a family."""

from __future__ import annotations

from ccdproof.core import build
from ccdproof.core.terms import EVENT, Op, Term, fresh_variable, make
from ccdproof.core.walk import conjuncts, fold
from ccdproof.encoding.encoder import Encoder
from ccdproof.kernel.induction.folds import at, closed, folded, fresh_position, length_of, rebuilt
from ccdproof.kernel.induction.footprints import footprint
from ccdproof.kernel.induction.sequences import sequence
from ccdproof.kernel.proof import Goal, Proof, require_folds
from ccdproof.kernel.seal import SEAL, require


def family_of(claim: Term) -> frozenset[Term] | None:
    """The givens that a claim says are mutually independent, if it lists all of their events, each once."""
    if claim.op is not Op.INDEPENDENT:
        return None
    names = []
    for member in build.flatten(claim.args):
        patches = footprint(member)
        if len(patches) != 1 or _uncomplemented(member) is not sequence(patches[0].given):
            return None
        names.append(patches[0].given)
    return frozenset(names) if len(set(names)) == len(names) else None


def _uncomplemented(member: Term) -> Term:
    """Complementing events keeps them independent, and so does nesting their lists another way."""
    if member.op is Op.FOLD and member.type.depth:
        return folded(Op.LIST, length_of(member), lambda position: _uncomplemented(at(member, position)))
    return member.args[0] if member.op is Op.NOT else member


def can_be_named(claim: Term) -> bool:
    """Whether it says that some events, and some lists with one event at each position, are independent."""
    runs = [arg for arg in claim.args if arg.type.depth] if claim.op is Op.INDEPENDENT else []
    return bool(runs) and all(run.op is Op.FOLD and run.args[2].type == EVENT for run in runs)


def by_naming(context: Encoder, goal: Goal, claim: Term) -> Proof:
    """Each event and list of a hypothesis of independence becomes a new given, and those are a family.

    The goal is the premise's instance in which they stand for what they replace. A new list is then empty events
    beyond its length, so it replaces a term only inside a fold of that very length.
    """
    require_folds(goal)
    require(claim in conjuncts(goal.hypotheses) and can_be_named(claim), "this is no hypothesis that can be named")
    names = {index: fresh_variable("named", member.type) for index, member in enumerate(claim.args)}
    members = [(_uncomplemented(member), names[index]) for index, member in enumerate(claim.args)]
    singles = {member: name for member, name in members if not name.type.depth}
    runs = [(member, name) for member, name in members if name.type.depth]

    def element(name: Term, position: Term) -> Term:
        return make(Op.ITEM, EVENT, (name, position))

    def named(root: Term, meanings: dict[Term, Term]) -> Term:
        def visit(term: Term, args: list[Term]) -> Term:
            if term.op is not Op.FOLD:
                return rebuilt(term, args)
            position, length = fresh_position(), length_of(term)
            own = {at(run, position): element(name, position) for run, name in runs if length_of(run) is length}
            return closed(term.value, length, position, named(at(term, position), meanings | own))

        return fold(root, visit, dict(meanings), lambda term: () if term.op is Op.FOLD else term.args)

    def link(member: Term, name: Term) -> Term:
        if not name.type.depth:
            return build.eq(build.probability(name), build.probability(member))
        return folded(Op.AND, length_of(member), lambda position: link(at(member, position), element(name, position)))

    hypotheses = [named(other, singles) for other in conjuncts(goal.hypotheses) if other is not claim]
    families = (*goal.families, frozenset(names.values()))
    premise = Goal((*hypotheses, *(link(*pair) for pair in members)), named(goal.claim, singles), families, True)
    return Proof(SEAL, context, goal, (premise,))
