"""A run that is told to end leaves no process and no temporary file."""

import os
import signal
import subprocess
import sys
import threading
import time
from pathlib import Path

import psutil
import pytest

import ccdproof

pytestmark = pytest.mark.skipif(os.name != "posix", reason="sends POSIX signals")
NAMES = ["SIGINT", "SIGTERM", "SIGHUP"]
TRUE = "theorem t { given a: event show P(a) <= 1 }"
# It starts a solver and makes a temporary file, as Coq can, and never ends.
STUCK_COQ = """#!/bin/sh
case "$*" in *{stuck_on}) ;; *) exit 0;; esac
sleep 600 &
touch "$TMPDIR/csdp.dat"
echo $$ $! > {folder}/draft; mv {folder}/draft {folder}/pids
wait
"""


def start(*arguments, ignored=None):
    def set_signals():
        for name in NAMES:
            signal.signal(getattr(signal, name), signal.SIG_IGN if name == ignored else signal.SIG_DFL)

    os.mkdir("temporary")
    paths = {"TMPDIR": os.path.abspath("temporary"), "PATH": f"{os.path.abspath('bin')}:{os.environ['PATH']}"}
    return subprocess.Popen([sys.executable, *arguments], env=os.environ | paths, preexec_fn=set_signals)


def wait_until(condition):
    for _ in range(2400):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("the condition never came true")


def is_gone(pid):
    try:
        return psutil.Process(pid).status() == psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return True


@pytest.mark.parametrize("stuck_on", ["Definitions.v", "t.v"])
@pytest.mark.parametrize("name", NAMES)
def test_coq_ends_with_the_run(write, tmp_path, name, stuck_on):
    os.chmod(write(STUCK_COQ.format(stuck_on=stuck_on, folder=tmp_path), "bin/coqc"), 0o755)
    process = start("-m", "ccdproof", "check", write(TRUE), "--certify", "out", "--timeout", "600")
    wait_until(Path("pids").exists)
    process.send_signal(getattr(signal, name))
    assert process.wait() == 128 + getattr(signal, name)
    wait_until(lambda: all(is_gone(int(pid)) for pid in Path("pids").read_text().split()))
    assert (os.listdir("temporary"), os.path.exists("out")) == ([], False)


def signalled_in(functions, name, *arguments, **options):
    """Runs a command which gets the signal whenever it is about to call one of these functions of `os`."""
    script = f"""if True:
        import os, signal, sys
        from ccdproof.cli.main import main
        def signalling(real):
            return lambda *arguments, **options: (signal.raise_signal(signal.{name}), real(*arguments, **options))[1]
        for function in {functions}:
            setattr(os, function, signalling(getattr(os, function)))
        sys.exit(main())"""
    return start("-B", "-c", script, *arguments, **options).wait()


@pytest.mark.parametrize("name", NAMES)
def test_a_draft_goes_even_if_the_signal_comes_twice(write, name):
    write("before", "out.xml")
    status = signalled_in(["replace", "unlink"], name, "convert", write("component a = 0.1"), "-o", "out.xml")
    assert (status, Path("out.xml").read_text()) == (128 + getattr(signal, name), "before")
    assert sorted(os.listdir()) == ["model.ccd", "out.xml", "temporary"]


def test_a_folder_is_not_left_half_replaced(write):
    assert signalled_in(["replace"], "SIGTERM", "check", write(TRUE), "--export", "out") == 143
    assert {Path(name).suffix for name in os.listdir("out")} == {".smt2", ".json"}


def test_nohup_is_respected(write):
    model = write("component a = 0.1")
    assert signalled_in(["replace"], "SIGHUP", "convert", model, "-o", "out.xml", ignored="SIGHUP") == 0


def test_the_temporary_folder_of_a_killed_worker_goes(write):
    stuck = """
        import time
        from ccdproof.workers.scratch import scratch_folder
        def work(_):
            with scratch_folder():
                time.sleep(600)"""
    write(stuck, "jobs/stuck.py")
    script = f"""if True:
        import sys
        sys.path.append({os.path.abspath("jobs")!r})
        from ccdproof.cli import main, one_job
        one_job.first_job = lambda given: one_job.within_limits(one_job.Job("stuck:work", (given,)), given)
        sys.exit(main.main())"""
    process = start("-c", script, "eval", "model.ccd")
    wait_until(lambda: list(Path("temporary").glob("ccdproof-*")))
    process.terminate()
    assert (process.wait(), os.listdir("temporary")) == (143, [])


def test_python_never_sets_a_handler(write, monkeypatch):
    monkeypatch.setenv("PATH", "")
    monkeypatch.setattr(signal, "signal", lambda *_: pytest.fail("a handler was set"))
    assert ccdproof.check_text(TRUE, certify="out")


def test_the_command_line_restores_the_handlers_and_needs_neither_sighup_nor_the_main_thread(write, cli, monkeypatch):
    monkeypatch.delattr(signal, "SIGHUP")
    before = signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM)
    statuses = [cli("init", "a.ccd").status]
    thread = threading.Thread(target=lambda: statuses.append(cli("init", "b.ccd").status))
    thread.start()
    thread.join()
    assert (statuses, (signal.getsignal(signal.SIGINT), signal.getsignal(signal.SIGTERM))) == ([0, 0], before)
