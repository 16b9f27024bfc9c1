"""The statement that Coq is given, and the project around it. None of this needs Coq."""

import re
from pathlib import Path

import pytest
from mutants import HOLDING

from ccdproof.certificates import names, project
from ccdproof.certificates.statement import Printed
from ccdproof.semantics.load import load_text


def printed(body, model=""):
    loaded = load_text(f"{model}\ntheorem t {{ {body} }}")
    return Printed(loaded.theorems[0], loaded).definition().splitlines()


@pytest.mark.parametrize(
    ("claim", "text"),
    [
        ("x - (y - 1) * 2 >= -x", "x - (y - 1) * 2 >= - x"),
        ("(-x) ** 2 == -(x ** 2)", "(- x) ^ 2 = - x ^ 2"),
        ("x < y => x != 0.5", "(x < y -> x <> 1 / 2)"),
        ("a and not b or a => b", "subset (a ∩ compl b ∪ a) b"),
        ("(a <=> b) <=> disjoint(F)", "same a b <-> disjoint F"),
        ("independent(a, F, M, b)", "independent (a :: F ++ concat M ++ [b])"),
        ("any(P(f) > 0 for f in F)", "(exists f, In f F /\\ P f > 0)"),
        ("P(all(M)) == P(atleast(len(F), F))", "P all[ all x_2 for x_2 in M ] = P (atleast (length F) F)"),
    ],
)
def test_a_claim_reads_as_it_was_written(claim, text):
    givens = "given x, y: number given a, b: event given F: [event] given M: [[event]]"
    assert printed(f"{givens} show {claim}")[-1].strip() == f"{text}."


def test_what_the_language_adds_is_written_out():
    lines = printed("given M: [[event]] show P(all(M)) / P(c) <= 2", "param p in [0.5, 1] component c = p")
    assert [line.strip() for line in lines[2:-1]] == [
        "M <> [] ->",
        "(forall M', In M' M -> M' <> []) ->",
        "components [two_states c] ->",
        "P c = p ->",
        "1 / 2 <= p ->",
        "p <= 1 ->",
        "P c <> 0 ->",
    ]


def test_no_name_hides_another():
    lines = printed("given `a b`, a_b, compl: event show P(not `a b`) <= P(a_b or compl)")
    assert lines[-1].strip() == "P (compl a_b_2) <= P (a_b ∪ compl_2)."
    assert printed("given λ, μ, x, begin: number show λ + μ > x * begin")[-1].strip() == "lambda + mu > x * begin_2."


def test_every_word_of_a_statement_is_reserved_or_bound_in_it():
    for theorem, model in HOLDING:
        statement = Printed(theorem, model)
        text = statement.definition()
        bound = {*statement.names.values(), *re.findall(r"(?:for|fun|forall|exists) ([A-Za-z]\w*)", text)}
        assert set(re.findall(r"\b[A-Za-z]\w*", text)) - bound <= names.RESERVED


def test_results_get_files_of_their_own():
    results = ["thm01", "THM01", "laws", "../x", "d:disjoint", "日本"]
    assert project.file_names(results) == ["thm01.v", "THM01_2.v", "laws_2.v", "x.v", "d_disjoint.v", "x_2.v"]


def test_the_library_assumes_nothing_and_its_definitions_are_short():
    library = project.library()
    assert set(library) == {path.name for path in (Path(project.__file__).parent / "coq").iterdir()}
    assert not re.search(r"\b(Axioms?|Parameters?|Conjecture|Admitted|admit|Unset)\b", "".join(library.values()))
    assert len(library["Definitions.v"].splitlines()) < 200


def test_without_coq_the_files_are_written_and_nothing_is_checked(write, cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    ran = cli("check", write("theorem t { given a: event show P(a) <= 1 }"), "--certify", "out", "--json")
    certificate = ran.results["t"]["certificate"]
    assert (ran.status, certificate["status"], "apt install coq" in certificate["reason"]) == (0, "none", True)
    assert Path("out/_CoqProject").read_text().split()[-1] == "t.v"
    assert "Qed." in Path("out/t.v").read_text()


def test_the_report_says_why_there_is_no_certificate(write, cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    cli("report", write("theorem t { show 1 <= 2 }"), "--certify", "out", "-o", "r.html")
    page = Path("r.html").read_text()
    assert "No certificate: coqc was not found" in page and "Coq checked 0 of 1" in page


WEIGHTED_TREE = """<opsa-mef><define-initiating-event name="I" event-tree="T"/>
<define-event-tree name="T"><define-functional-event name="F"/><define-sequence name="S"/><initial-state>
<fork functional-event="F">
<path state="works"><collect-formula><not><basic-event name="a"/></not></collect-formula><sequence name="S"/></path>
<path state="fails"><collect-formula><basic-event name="a"/></collect-formula>
<collect-expression><float value="0.9"/></collect-expression><sequence name="S"/></path>
</fork></initial-state></define-event-tree>
<model-data><define-basic-event name="a"><float value="0.1"/></define-basic-event></model-data></opsa-mef>"""


def test_coq_is_not_asked_to_take_z3s_word_on_which_weighted_paths_overlap(write, cli, monkeypatch):
    monkeypatch.setenv("PATH", "")
    cli("check", write(WEIGHTED_TREE, "tree.xml"), "--certify", "out")
    assert "empty (compl a ∩ a)" in Path("out/T_disjoint.v").read_text()


def test_the_folder_needs_a_name(write, cli):
    ran = cli("check", write("theorem t { show 1 <= 2 }"), "--certify", "")
    assert (ran.status, Path("Definitions.v").exists()) == (2, False)
