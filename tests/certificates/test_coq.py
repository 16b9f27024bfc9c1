"""What Coq accepts, and what it must not."""

import re
import shutil
import subprocess

import pytest
from mutants import HOLDING, mutations
from proving import finding

import ccdproof
from ccdproof.certificates.coqc import Coq, NotAccepted, Stopped
from ccdproof.certificates.draft import draft
from ccdproof.checking.referee import check_theorem
from ccdproof.prover.options import Options
from ccdproof.semantics.load import load_text
from ccdproof.statements.obligations import Obligation

pytestmark = [pytest.mark.skipif(not shutil.which("coqc"), reason="needs Coq"), pytest.mark.long]

MODEL = """
component pump = exponential(1e-4, 100)
component valve { ok = rest, stuck = 0.01 }
diagram d over pump, valve.stuck { yes skip -> safe  no yes -> safe  no no -> lost }
theorem requirement { show P(d.lost) < 1e-4 }
theorem `Qed. *) "` "*) Axiom a : False. (* '" { given F: [event] show P(any(F)) <= sum(P(f) for f in F) }
theorem wrong { given a, b: event show P(a and b) == P(a) * P(b) expect refuted }
theorem empty { given a: event assume P(a) > 1 show 1 == 2 expect vacuous }
theorem beyond { show sin(1) != 0.9 }
"""


@pytest.fixture(scope="module")
def exported(tmp_path_factory):
    """The results of one run, and its folder, built as the manual says."""
    folder = tmp_path_factory.mktemp("coq")
    results = ccdproof.check_text(MODEL, bound=3, certify=folder)
    build = "coq_makefile -f _CoqProject -o Makefile && make -j2"
    subprocess.run(build, shell=True, cwd=folder, check=True, capture_output=True)
    return results, folder


@pytest.fixture
def coq(exported):
    return Coq("coqc", exported[1], 2048)


def test_each_kind_of_verdict_is_checked_and_builds_without_ccdproof(exported):
    results, folder = exported
    checked = [result for result in results if result.name != "beyond"]
    assert [result.verdict for result in checked] == [*["proved"] * 4, "refuted", "vacuous"]
    for result in checked:
        assert result.to_json()["certificate"] == {"status": "checked", "file": result.certificate.file}
        assert (folder / result.certificate.file).with_suffix(".vo").exists()
    assert repr(results).endswith("Coq checked 6 of 7")


def test_a_theorem_without_a_certificate_keeps_its_verdict_and_is_not_listed(exported):
    results, folder = exported
    assert (results["beyond"].verdict, results["beyond"].certificate.status) == ("proved", "none")
    assert "sin 1 <> 9 / 10" in (folder / "beyond.v").read_text()
    assert "beyond.v" not in (folder / "_CoqProject").read_text()


@pytest.mark.parametrize(
    "text",
    [
        "Axiom a : False. Theorem certificate : False. exact a. Qed. Print Assumptions certificate.",
        "Theorem certificate : False. Admitted. Print Assumptions certificate.",
        "Theorem certificate : False. Admitted.",
    ],
)
def test_a_proof_that_assumes_something_is_no_certificate(coq, text):
    with pytest.raises(NotAccepted, match="assumes"):
        coq.certify("assuming.v", text, 30)


def test_a_fault_is_reported_with_its_line(coq):
    with pytest.raises(NotAccepted, match="nonsense was not found") as raised:
        coq.certify("faulty.v", "\n\nCheck nonsense.", 30)
    assert raised.value.line == 3


def test_coq_is_stopped_at_the_time_limit(coq):
    with pytest.raises(Stopped, match="time limit"):
        coq.certify("endless.v", "Goal True. do 1000000 (do 1000000 idtac).", 0.3)


def as_modules(parts):
    """Coq takes a second to start, so many results share a file."""
    load = "From CCD Require Import Tactics Finite.\n"
    return load + "".join(f"Module M{i}.\n{part.replace(load, '')}\nEnd M{i}.\n" for i, part in enumerate(parts))


def test_the_obligations_mutants_are_refuted_in_coq(coq):
    """One of each obligation's, of each kind in turn. A printer that lost the change would print a true statement."""
    parts = []
    for index, (theorem, model) in enumerate(HOLDING):
        mutants = list(mutations(theorem).values())
        mutant = mutants[index % len(mutants)]
        found = check_theorem(mutant, model, Options(5))
        if found.counterexample and found.counterexample.exact:
            drafted = draft([Obligation(mutant, model)], 0, found)
            parts += [drafted.statement + script for script in drafted.scripts]
    assert len(parts) > 50
    coq.compile("mutants.v", as_modules(parts), 150)


FALSE_CLAIMS = [
    "given F: [event] assume independent(F) show P(any(F)) == sum(P(f) for f in F)",
    "given F: [event] show P(all(F)) == prod(P(f) for f in F)",
    "given F: [event] show len(F) <= 3",
    "given a: event assume P(a) == 0 show a <=> never",
    "given a, b, c: event assume independent(a, b) and independent(a, c) show independent(a, b or c)",
    "given x: number show (if x == 0 then 0 else x / x) == 1",
    "given x: choice given a: event show P(box(x, a)) == (if x == no then P(a) else 1 - P(a))",
    "given F: [event] given X: [choice] given R: [number] show all(P(box(x, f)) != r + 1 for f, x, r in zip(F, X, R))",
    "given F: [event] given k: integer show P(F[k]) <= P(any(F[0:k], F[k + 1:]))",
    "given F: [event] given k: integer show atleast(k, F) => exactly(k, F)",
    "given n: integer show sum(binomial(n, j) for j in range(0, n + 1)) == 2**n + factorial(n) - 1",
]


def test_a_false_theorem_has_a_refutation_and_no_script_proves_it(coq):
    parts = []
    for claim in FALSE_CLAIMS:
        model = load_text(f"theorem t {{ {claim} }}")
        obligations = [Obligation(model.theorems[0], model)]
        refuted = draft(obligations, 0, check_theorem(model.theorems[0], model, Options(5)))
        forced = draft(obligations, 0, finding("show 1 == 1"))
        assert forced.statement == refuted.statement
        attempts = [re.sub(r"(all: .*\.)\nQed\.", r"Fail \1\nAbort.", script) for script in forced.scripts[:2]]
        parts.append("\n".join([refuted.statement, *attempts, *refuted.scripts]))
    assert "Fail all: conclude." in parts[0]
    coq.compile("false_claims.v", as_modules(parts), 150)
