"""Each obligation that holds is mutated mechanically, and the mutants must be refuted."""

from dataclasses import replace
from pathlib import Path

import pytest

from ccdproof.checking.referee import check_theorem
from ccdproof.core import build
from ccdproof.core.terms import EVENT, NUMBER, ONE, ZERO, Op, make
from ccdproof.core.walk import postorder, with_args
from ccdproof.prover.options import Options
from ccdproof.readers.load import load_each

OBLIGATIONS = [
    pytest.param(theorem, model, id=theorem.name)
    for model in load_each([str(Path(__file__).parents[2] / "obligations")])
    for theorem in model.theorems
    if not theorem.expect
]

# Mutants that are still true, by theorem and mutation.
SOME_WORKS = "the path `yes yes yes` becomes 'some component works', which is just when the motor stops"
EQUIVALENT = {
    "corrected_3": {"swap a gate": SOME_WORKS},
    "mcc_same_consequences": {"swap a gate": SOME_WORKS},
    "ft_union_bound": {"swap a gate": "all(F) lies within any(F), so the bound holds for it too"},
}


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


@pytest.mark.parametrize(("theorem", "model"), OBLIGATIONS)
def test_mutants_are_refuted(theorem, model):
    mutants = mutations(theorem)
    assert mutants
    verdicts = {kind: check_theorem(m, model, Options(5)).verdict for kind, m in mutants.items()}
    survivors = {kind: verdict for kind, verdict in verdicts.items() if verdict != "refuted"}
    assert survivors.keys() == EQUIVALENT.get(theorem.name, {}).keys()
    assert set(survivors.values()) <= {"proved", "bounded"}


def test_every_result_of_the_source_is_an_obligation():
    names = {case.id for case in OBLIGATIONS}
    assert {f"thm{number:02}" for number in range(1, 26)} | {f"corrected_{number}" for number in range(1, 9)} <= names
