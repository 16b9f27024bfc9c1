"""What comes back from a file, a solver or a worker is used only if it is whole."""

import io
import random
import resource
import subprocess
import sys

import pytest
import z3
from oxidd.bcdd import BCDDManager

from ccdproof.core.errors import InternalError, LimitError
from ccdproof.quantify.bdd.dump import read_dump
from ccdproof.smt.second_opinion import replay
from ccdproof.smt.z3_server import load
from ccdproof.workers.jobs import Job, Limits
from ccdproof.workers.pool import run_jobs


@pytest.fixture
def dump(tmp_path):
    manager = BCDDManager(1000, 1000, 1)
    a, b, c, d = map(manager.var, manager.add_vars(4))
    manager.export_dddmp(str(tmp_path / "dump"), [(a & b) | (c & ~d), b ^ d], ascii=True)
    return (tmp_path / "dump").read_bytes()


def test_a_dump_is_refused_wherever_it_is_cut(dump):
    assert len(read_dump(io.BytesIO(dump), 2).levels) == 4
    for length in range(len(dump)):
        with pytest.raises(OSError, match="cut short"):
            read_dump(io.BytesIO(dump[:length]), 2)


def test_a_dump_is_refused_if_it_lacks_a_line_that_is_used(dump):
    lines = dump.splitlines(keepends=True)
    for index, line in enumerate(lines):
        if not line.startswith((b".ver", b".mode", b".varinfo", b".nvars", b".permids", b".nroots")):
            with pytest.raises(OSError, match="cut short"):
                read_dump(io.BytesIO(b"".join(lines[:index] + lines[index + 1 :])), 2)


@pytest.mark.parametrize("command", ["check", "eval", "importance"])
@pytest.mark.parametrize("room", [100, 9_000])
def test_a_full_disk_is_an_error_and_no_number(write, command, room):
    rng, names = random.Random(0), [f"c{index}" for index in range(26)]
    cuts = ", ".join(f"all({', '.join(rng.sample(names, 3))})" for _ in range(30))
    text = f"component {', '.join(names)} = 0.05 measure m = P(any({cuts})) theorem rare {{ show m < 0.004 }}"
    ran = subprocess.run(
        [sys.executable, "-B", "-m", "ccdproof", command, write(text)],
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room)),
        capture_output=True,
        text=True,
        check=False,
    )
    assert ran.returncode == 3
    assert "could not be passed through a temporary file" in ran.stdout + ran.stderr


def test_half_a_reply_from_a_worker_is_no_result():
    (run,) = run_jobs([Job("faults:half_a_reply")], Limits(30, 2048))
    assert (run.value, type(run.error)) == (None, LimitError)


def test_a_query_of_which_z3_takes_only_part_is_an_error():
    with pytest.raises(InternalError, match="all the assertions"):
        load(z3.Solver(), "(set-logic QF_UF)\n(assert true)\n(exit)\n(assert false)\n(check-sat)\n")


def test_a_query_that_cvc5_cannot_read_is_an_error():
    with pytest.raises(InternalError, match="cvc5 could not take a query"):
        replay(["(set-logic QF_UF)\n(assert (nonsense"], Limits(30, 2048))
