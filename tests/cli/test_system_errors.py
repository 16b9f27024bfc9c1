"""What the system refuses is a message and a status of its own, never a traceback or a verdict."""

import json
import os
import subprocess
import sys
from pathlib import Path

import pytest
import z3

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="uses ulimit and /dev/full")


def in_shell(before, command):
    return subprocess.run(
        ["bash", "-c", f"{before}; {sys.executable} -B -m ccdproof {command}"], capture_output=True, text=True
    )


@pytest.mark.parametrize("command", ["check model.ccd", "eval model.ccd --json", "--help"])
def test_a_full_standard_output(write, cli, command):
    cli("init")
    ran = in_shell("true", f"{command} > /dev/full")
    assert (ran.returncode, ran.stderr) == (2, "ccdproof: cannot write standard output: no space left on device\n")


def test_a_full_standard_error_leaves_the_status(write):
    assert in_shell("true", "check missing.ccd 2> /dev/full").returncode == 2


@pytest.mark.parametrize("descriptors", [6, 9, 11, 13])
def test_too_few_file_descriptors(write, cli, descriptors):
    cli("init")
    ran = in_shell(f"ulimit -n {descriptors}", "check model.ccd")
    assert "Traceback" not in ran.stderr + ran.stdout
    assert ran.returncode == 0 or (ran.returncode == 3 and "open files" in ran.stderr + ran.stdout)


@pytest.mark.parametrize("command", ["check", "eval", "report", "reduce", "simulate --samples 1000"])
def test_the_starter_model_runs_in_a_gigabyte_of_address_space(write, cli, command):
    cli("init")
    assert in_shell("ulimit -v 1000000", f"{command} model.ccd").returncode == 0


def test_an_export_that_fails_changes_nothing(write, cli):
    names = ", ".join(f"e{index}" for index in range(6))
    claim = f"P(any({names})) <= sum(P(e) for e in [{names}])"
    write(f"theorem a {{ show 1 < 2 }} theorem b {{ given {names}: event show {claim} }}")
    assert in_shell("ulimit -f 1", "check model.ccd --export new/queries").returncode == 2
    assert os.listdir() == ["model.ccd"]
    cli("check", "model.ccd", "-k", "a", "--export", "old")
    before = {path.name: path.read_text() for path in Path("old").iterdir()}
    assert in_shell("ulimit -f 1", "check model.ccd --export old").returncode == 2
    assert {path.name: path.read_text() for path in Path("old").iterdir()} == before


def test_each_exported_query_is_within_its_logic_and_labelled_by_its_answer(write, cli):
    text = """theorem linear { given x, y: number assume x > -1/3 show -2/3 * (x + y) / 7 < 1 - 2 * y / 21 }
              theorem met { given a, b: event assume P(a and b) == 1/3 show P(a) >= 1/3 }
              theorem sets { given a, b: event show (a and b) => a }
              theorem wrong { given a: event show P(a) < 1 }"""
    cli("check", write(text), "--export", "out")
    queries = json.loads(Path("out/index.json").read_text())["queries"]
    for query in queries:
        script = Path("out", query["file"]).read_text()
        assert z3.Z3_eval_smtlib2_string(z3.Context().ref(), script).strip() == query["expected"]
        assert "(* " not in script or "QF_NRA" in script
    satisfied = {query["purpose"] for query in queries if query["expected"] == "sat"}
    assert satisfied == {"the assumptions can be met", "a counterexample exists"}


def test_two_streams_are_two_files(tmp_path):
    (tmp_path / "bad").write_text("theorem bad { show 1 == 2 }")
    (tmp_path / "good").write_text("theorem good { show 1 == 1 }")
    ran = in_shell(f"cd {tmp_path}", "check /dev/stdin /dev/fd/5 <bad 5<good")
    assert (ran.returncode, "1 refuted" in ran.stdout, "1 proved" in ran.stdout) == (1, True, True)


def test_an_input_that_comes_as_a_stream_is_not_overwritten(tmp_path):
    (tmp_path / "m.ccd").write_text("component a = 0.1")
    ran = in_shell(f"cd {tmp_path}", "convert /dev/stdin --to xml -o m.ccd <m.ccd")
    assert (ran.returncode, (tmp_path / "m.ccd").read_text()) == (2, "component a = 0.1")


def test_a_closed_output_is_an_error(examples):
    ran = in_shell("true", f"eval {examples}/motor.ccd >&-")
    assert (ran.returncode, ran.stderr) == (2, "ccdproof: cannot write standard output: it is closed\n")


def test_a_relative_path_leads_nowhere_once_the_working_folder_is_gone(tmp_path, examples):
    ran = in_shell(f"cd {tmp_path}; rmdir {tmp_path}", f"eval {str(examples).lstrip('/')}/motor.ccd")
    assert ran.returncode in (2, 3) and "o such file" in ran.stderr
