"""Each obligation that holds is mutated mechanically, and the mutants must be refuted."""

import pytest
from mutants import DYNAMIC, HOLDING, mutations

from ccdproof.checking.referee import check_theorem
from ccdproof.prover.options import Options
from ccdproof.statements.obligations import Obligation

OBLIGATIONS = [pytest.param(theorem, model, id=theorem.name) for theorem, model in HOLDING]

# Mutants that are still true, by theorem and mutation.
SOME_WORKS = "the path `yes yes yes` becomes 'some component works', which is just when the motor stops"
EQUIVALENT = {
    "corrected_3": {"swap a gate": SOME_WORKS},
    "mcc_same_consequences": {"swap a gate": SOME_WORKS},
    "ft_union_bound": {"swap a gate": "all(F) lies within any(F), so the bound holds for it too"},
}


@pytest.mark.long
@pytest.mark.parametrize(("theorem", "model"), OBLIGATIONS)
def test_mutants_are_refuted(theorem, model):
    mutants = mutations(theorem)
    assert mutants
    verdicts = {kind: check_theorem(m, model, Options(5)).verdict for kind, m in mutants.items()}
    survivors = {kind: verdict for kind, verdict in verdicts.items() if verdict != "refuted"}
    assert survivors.keys() == EQUIVALENT.get(theorem.name, {}).keys()
    assert set(survivors.values()) <= {"proved", "bounded"}


@pytest.mark.parametrize(("theorem", "model"), DYNAMIC, ids=[theorem.name for theorem, _ in DYNAMIC])
def test_a_dynamic_obligation_has_a_refuted_mutant(theorem, model):
    """Not each: the model itself keeps rates from being negative, so some assumptions can go."""
    static = (Obligation(mutant, model).in_static_form() for mutant in mutations(theorem).values())
    assert any(check_theorem(mutant, model, Options(5)).verdict == "refuted" for mutant, model, _ in static)


def test_every_result_of_the_source_is_an_obligation():
    names = {case.id for case in OBLIGATIONS}
    assert {f"thm{number:02}" for number in range(1, 26)} | {f"corrected_{number}" for number in range(1, 9)} <= names
