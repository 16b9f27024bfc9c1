"""Where ccdproof picks the names, it replaces only what it wrote; and `-o` never replaces an input."""

import os
import shutil
from pathlib import Path

import pytest

import ccdproof

TRUE = "theorem t { given a: event show P(a) <= 1 }"
UNSEALED = Path(__file__).parent / "unsealed"  # what version 0.1.0 wrote for the model there, less most of the library


@pytest.fixture(autouse=True)
def without_coq(monkeypatch):
    monkeypatch.setenv("PATH", "")


def everything():
    return {path: path.is_file() and path.read_bytes() for path in Path().rglob("*")}


def assert_refused(cli, name, *arguments):
    before = everything()
    ran = cli(*arguments)
    assert (ran.status, name in ran.err, everything()) == (2, True, before)


@pytest.mark.parametrize("text", ["mine\n", "", b"\xff\xfe", "[]", '{"queries": [{"file": "../model.ccd"}]}'])
@pytest.mark.parametrize(
    "name", ["coq/Definitions.v", "coq/_CoqProject", "coq/t.v", "smt/index.json", "smt/001-t-001.smt2"]
)
def test_a_users_file_is_refused_before_anything_is_written(write, cli, name, text):
    write(text, name)
    assert_refused(cli, Path(name).name, "check", write(TRUE), "--certify", "coq", "--export", "smt")


def test_the_report_and_python_refuse_it_too(write, cli):
    write("mine", "coq/Laws.v")
    assert_refused(cli, "Laws.v", "report", write(TRUE), "--certify", "coq")
    with pytest.raises(ccdproof.InputError, match=r"Laws\.v"):
        ccdproof.check_text(TRUE, certify="coq")


@pytest.mark.parametrize("name", ["out/Laws.v", "out/_CoqProject", "out/t.v", "out/001-t-001.smt2"])
def test_a_file_of_ours_is_replaced_until_it_is_edited(write, cli, name):
    command = ("check", write(TRUE), "--certify", "out", "--export", "out")
    assert cli(*command).status == 0
    path = Path(name)
    path.write_bytes(path.read_bytes().replace(b"\n", b"\r\n"))  # as git may check it out
    assert cli(*command).status == 0
    path.write_bytes(path.read_bytes() + b"mine\n")
    assert_refused(cli, path.name, *command)


def test_other_files_stay(write, cli):
    command = ("--certify", "out", "--export", "out")
    cli("check", write(TRUE), *command)
    names = ["out/007-mine-001.smt2", "out/t.vo", "out/t.glob", "out/.lia.cache", "out/Makefile", "out/001-t-001.smt2"]
    for name in names:
        write("mine", name)
    assert cli("check", write(TRUE.replace(" t ", " u ")), *command).status == 0
    assert {Path(name).read_text() for name in names} == {"mine"}


def test_a_link_is_the_users(write, cli):
    cli("check", write(TRUE), "--certify", "out")
    os.rename("out/t.v", "kept.v")
    os.symlink("../kept.v", "out/t.v")
    assert_refused(cli, "t.v", "check", "model.ccd", "--certify", "out")


def test_folders_without_seals_are_still_ours(write, cli):
    shutil.copytree(UNSEALED, ".", dirs_exist_ok=True)
    assert cli("check", "model.ccd", "-k", "r", "--certify", "coq", "--export", "smt").status == 0
    assert not list(Path("smt").glob("*-t-*"))
    assert cli("check", "model.ccd", "--certify", "coq", "--export", "smt").status == 0


def test_a_project_without_a_seal_is_the_users_once_it_lists_their_file(write, cli):
    shutil.copytree(UNSEALED, ".", dirs_exist_ok=True)
    write("Check 1.", "coq/Mine.v")
    write(Path("coq/_CoqProject").read_text() + "Mine.v\n", "coq/_CoqProject")
    assert_refused(cli, "_CoqProject", "check", "model.ccd", "--certify", "coq")


def test_the_reports_own_name_replaces_only_a_report(write, cli):
    write("<p>mine</p>", "report.html")
    assert_refused(cli, "report.html", "report", write(TRUE), "--certify", "coq")
    assert cli("report", "model.ccd", "-o", "report.html").status == 0
    assert cli("report", "model.ccd").status == 0


@pytest.mark.parametrize("command", ["convert", "reduce", "draw", "draw --counterexample wrong", "report"])
@pytest.mark.parametrize("output", ["model.ccd", "./part.ccd", "imported.csv", "rates.csv", "alias"])
def test_no_input_is_written_over(write, cli, command, output):
    write('import "part.ccd" theorem wrong { show a => not a }')
    write('import "imported.csv" component a = p', "part.ccd")
    write("name,value\np,0.1\n", "imported.csv")
    write("name,value\np,0.2\n", "rates.csv")
    os.link("part.ccd", "alias")  # as another case of its name is on some systems
    assert_refused(cli, "is one of the inputs", *command.split(), "model.ccd", "--rates", "rates.csv", "-o", output)


def test_a_proof_that_took_the_place_of_the_seal_is_the_users(write, cli):
    model = write("theorem t { show 1 < 2 }")
    cli("check", model, "--certify", "coq")
    statement = Path("coq/t.v").read_text().partition("Definition statement : Prop :=\n")
    mine = f"{statement[0]}{statement[1]}  True.\n(* my own proof *)\nPrint Assumptions certificate.\n"
    write(mine, "coq/t.v")
    assert (cli("check", model, "--certify", "coq").status, Path("coq/t.v").read_text()) == (2, mine)


def test_an_empty_file_gives_way_to_the_report(write, cli):
    write("", "report.html")
    assert cli("report", write("component a = 0.5 measure m = P(a)")).status == 0
    assert "<html" in Path("report.html").read_text()
