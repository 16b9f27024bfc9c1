"""Mechanical changes to the obligations that hold."""

from dataclasses import replace
from pathlib import Path

from ccdproof.core import build
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, make
from ccdproof.core.walk import postorder, with_args
from ccdproof.semantics.load import load_each

HOLDING = [
    (theorem, model)
    for model in load_each([str(Path(__file__).parents[1] / "obligations")])
    for theorem in model.theorems
    if not theorem.expect and not model.dynamic
]
DYNAMIC = [
    (theorem, model)
    for model in load_each([str(Path(__file__).parents[1] / "obligations" / "dynamic.ccd")])
    for theorem in model.theorems
    if not theorem.expect
]


def changed_once(term, old, new):
    """The term with only its first occurrence of `old` replaced."""
    if term is old:
        return new
    index = next(index for index, arg in enumerate(term.args) if old in postorder([arg]))
    return with_args(term, [*term.args[:index], changed_once(term.args[index], old, new), *term.args[index + 1 :]])


def mutations(theorem):
    """Each kind of change, at the first place where it fits."""
    terms = list(postorder([theorem.claim]))

    def first(test):
        return next(filter(test, terms), None)

    changes = {}
    if gate := first(lambda t: t.type == EVENT and t.op in (Op.AND, Op.OR)):
        changes["swap a gate"] = gate, make(Op.OR if gate.op is Op.AND else Op.AND, EVENT, gate.args)
    if box := first(lambda t: t.op is Op.BOX):
        changes["flip a box"] = box, make(Op.BOX, EVENT, (box.args[0], build.negate(box.args[1])))
    elif box := first(lambda t: t.type == EVENT and t.op is Op.NOT):
        changes["flip a box"] = box, box.args[0]
    elif box := first(lambda t: t.op in (Op.P, Op.EMPTY)):
        changes["flip a box"] = box, make(box.op, box.type, (build.negate(box.args[0]),))
    terms.reverse()
    if product := first(lambda t: t.op is Op.MUL):
        changes["drop a factor"] = product, make(Op.MUL, NUMBER, product.args[1:]) if product.args[1:] else ONE
    elif total := first(lambda t: t.op is Op.ADD):
        changes["drop a term"] = total, make(Op.ADD, NUMBER, total.args[1:]) if total.args[1:] else ZERO
    mutants = {kind: replace(theorem, claim=changed_once(theorem.claim, *change)) for kind, change in changes.items()}
    for index, assumption in enumerate(theorem.assumptions):
        others = theorem.assumptions[:index] + theorem.assumptions[index + 1 :]
        mutants[f"drop {assumption.text}"] = replace(theorem, assumptions=others)
    return mutants
