"""The command line as a process: statuses, limits, evidence and manners."""

import contextlib
import json
import os
import pty
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
import z3

from ccdproof.cli.command_table import COMMANDS

CCDPROOF = [sys.executable, "-m", "ccdproof"]
TRUE, FALSE = "theorem good { given a: event show P(a) <= 1 }", "theorem bad { given a: event show P(a) < 1 }"
ENDLESS = f"theorem endless {{ given {', '.join(f'x{i}' for i in range(30))}: choice show x0 == x0 }}"


@pytest.mark.parametrize(
    ("text", "status"),
    [
        (TRUE, 0),
        (FALSE, 1),
        (FALSE.replace("}", "expect refuted }"), 0),
        (TRUE.replace("}", "expect refuted }"), 1),
        ("theorem t { assume 1 == 2 show 1 == 1 }", 1),
        (TRUE + ENDLESS, 3),
        (FALSE + ENDLESS, 1),
        ("theorem {", 2),
    ],
)
def test_exit_statuses(write, cli, text, status):
    assert cli("check", write(text), "--timeout", 1 if ENDLESS in text else 60).status == status


@pytest.mark.parametrize(
    "arguments",
    [["check", "missing.ccd"], ["check", "model.ccd", "-k", "other"], ["check", "model.ccd", "--bound", "0"], []],
)
def test_bad_usage(write, cli, arguments):
    write(TRUE)
    ran = cli(*arguments)
    assert (ran.status, ran.out) == (2, "")
    assert "ccdproof" in ran.err


def test_json_of_a_counterexample(write, cli):
    text = """theorem t { given F: [event] given x: choice given r: number assume r == 1/3 and x == skip
              show len(F) == 2 => P(all(F)) == prod(P(f) for f in F) }"""
    example = cli("check", write(text), "--json").results["t"]["counterexample"]
    assert example["bindings"] == {"F": ["F[0]", "F[1]"], "x": "skip", "r": "1/3"}
    assert [outcome["weight"] for outcome in example["outcomes"]] == ["1/2", "1/2"]


def test_folders_and_keywords(write, cli):
    write(TRUE, "proofs/a.ccd")
    write(FALSE, "proofs/b.ccd")
    assert list(cli("check", "proofs", "--json").results) == ["good", "bad"]
    assert cli("check", "proofs", "-k", "goo").status == 0


def test_explain_lists_assumptions_that_can_all_go_together(write, cli):
    text = "theorem t { given x: number assume x > 1 assume x < 9 assume x > 2 show x > 0 }"
    assert cli("check", write(text), "--explain", "--json").results["t"]["unneeded"] == ["x > 1", "x < 9"]


def test_exported_queries_are_smtlib_with_the_expected_answers(write, cli):
    text = "theorem `) (assert false` { given `|x`: event given F: [event] show P(any(F, `|x`)) >= P(`|x`) }" + FALSE
    cli("check", write(text), "--export", "out", "--bound", 3)
    index = json.loads(Path("out/index.json").read_text())["queries"]
    assert {(query["theorem"], query["expected"]) for query in index} == {(") (assert false", "unsat"), ("bad", "sat")}
    for query in index:
        solver = z3.Solver()
        solver.from_file(f"out/{query['file']}")
        assert str(solver.check()) == query["expected"]
    cli("check", write(TRUE), "--export", "out")
    assert len(os.listdir("out")) == len(json.loads(Path("out/index.json").read_text())["queries"]) + 1


@pytest.mark.long
def test_cvc5_agrees_on_the_whole_theory(cli):
    ran = cli("prove", "--bound", 4, "--cross-check", "--json")
    counts = [result["cross_check"] for result in ran.json["results"]]
    assert ran.status == 0
    assert sum(count["disagreed"] for count in counts) == 0
    assert sum(count["agreed"] for count in counts) > 20 * sum(count["undecided"] for count in counts) >= 0


def test_a_disagreement_with_cvc5_fails_the_run(write, cli, monkeypatch):
    monkeypatch.setattr("ccdproof.cli.checking.replay", lambda texts, *_: dict.fromkeys(texts, "sat"))
    ran = cli("check", write(TRUE), "--cross-check")
    assert ran.status == 1
    assert "cvc5: 0 agreed, 1 disagreed, 0 undecided" in ran.out


def test_a_worker_that_never_returns_is_killed(write, cli, checking_by):
    checking_by("hang")
    result = cli("check", write(TRUE), "--timeout", 0.2, "--json").results["good"]
    assert (result["verdict"], result["reason"]) == ("unknown", "stopped at the time limit of 0.2 s (--timeout)")


def test_a_bug_is_reported_as_one_and_is_no_verdict(write, cli, checking_by):
    checking_by("crash")
    ran = cli("check", write(TRUE), "--json")
    assert (ran.status, ran.results["good"]["verdict"]) == (4, "unknown")


@pytest.mark.parametrize(
    ("flags", "message"), [(["--timeout", 0.3], "time limit of 0.3 s"), (["--memory", 1], "memory limit of 1 MB")]
)
def test_an_analysis_stops_at_its_limits(write, cli, flags, message):
    ran = cli("simulate", write("component a = 0.5 measure m = P(a)"), "--samples", 10**14, *flags)
    assert (ran.status, ran.out) == (3, "")
    assert message in ran.err


def processes_in(session):
    found = []
    for stat in Path("/proc").glob("[0-9]*/stat"):
        with contextlib.suppress(OSError):
            state, _, _, owner = stat.read_text().rpartition(")")[2].split()[:4]
            found += [stat] if int(owner) == session and state != "Z" else []
    return found


def wait_until(condition):
    for _ in range(1200):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("the condition never came true")


@pytest.mark.skipif(sys.platform != "linux", reason="reads /proc")
@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGKILL])
def test_an_interrupt_leaves_no_worker_behind(write, how):
    process = subprocess.Popen(
        [*CCDPROOF, "check", write(ENDLESS), "--timeout", "600"],
        start_new_session=True,
        stderr=subprocess.PIPE,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    wait_until(lambda: len(processes_in(process.pid)) == 3)  # the command, its worker and Z3
    process.send_signal(how)
    assert process.communicate()[1] == b""
    assert process.returncode == (130 if how == signal.SIGINT else -how)
    wait_until(lambda: not processes_in(process.pid))


def on_a_terminal(*arguments, **environment):
    ours, theirs = pty.openpty()
    variables = {**os.environ, "TERM": "xterm", "NO_COLOR": "", **environment}
    process = subprocess.Popen([*CCDPROOF, *arguments], stdout=theirs, stderr=theirs, env=variables)
    os.close(theirs)
    output = b""
    with contextlib.suppress(OSError):
        while chunk := os.read(ours, 4096):
            output += chunk
    process.wait()
    os.close(ours)
    return output.decode()


def test_colour_and_progress_appear_only_on_a_terminal(write, cli):
    name = write(TRUE + ENDLESS)
    shown = on_a_terminal("check", name, "--timeout", "1.5")
    assert "\x1b[32mproved" in shown
    assert "of 2 done; checking" in shown
    assert "\x1b" not in on_a_terminal("check", name, "-k", "good", NO_COLOR="1")
    assert cli("check", name, "-k", "good")[1:] == ("good  proved\n\n1 proved\n", "")


def test_a_closed_pipe_is_silent(examples):
    reader, writer = os.pipe()
    os.close(reader)
    ran = subprocess.run(
        [*CCDPROOF, "eval", examples / "motor.ccd"], stdout=writer, stderr=subprocess.PIPE, check=False
    )
    os.close(writer)
    assert (ran.returncode, ran.stderr) == (141, b"")


def test_eval_imports_neither_z3_nor_sympy(examples):
    script = f"""import sys; from ccdproof.commands import analyses; from ccdproof.cli.arguments import parse_arguments
analyses.evaluate(parse_arguments(["eval", {str(examples / "motor.ccd")!r}])); print(*sys.modules)"""
    imported = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout.split()
    assert "oxidd" in imported
    assert not {"z3", "sympy"} & set(imported)


@pytest.mark.parametrize("command", COMMANDS)
def test_each_help_has_an_example_that_runs(write, cli, command):
    example = cli(command, "--help").out.partition("example:\n")[2].split()
    write(TRUE, "identities.ccd")
    if command != "init":
        cli("init")
    for name in ("old.xml", "new.xml") if command == "diff" else ():
        cli("convert", "model.ccd", "-o", name)
    assert example[:2] == ["ccdproof", command]
    assert cli(*example[1:]).status == 0


def test_nothing_is_overwritten_by_accident(write, cli):
    assert cli("init").status == cli("check", "model.ccd").status == 0
    before = Path("model.ccd").read_text()
    assert cli("init").status == cli("reduce", "model.ccd", "-o", "model.ccd").status == 2
    assert cli("draw", "model.ccd", "-o", "no/such/folder.svg").status == 2
    assert (os.listdir(), Path("model.ccd").read_text()) == (["model.ccd"], before)
    table = write("name,value\npower,0.5\n", "rates.csv")
    assert "is one of the inputs" in cli("report", "model.ccd", "--rates", table, "-o", table).err


def test_a_failed_write_leaves_the_old_file(write, cli, monkeypatch):
    cli("init")
    write("old", "out.svg")

    def full_disk(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "replace", full_disk)
    assert "no space left" in cli("draw", "model.ccd", "-o", "out.svg").err
    assert (sorted(os.listdir()), Path("out.svg").read_text()) == (["model.ccd", "out.svg"], "old")
