"""Workers start clean, last, die at their limits and leave nothing behind, whatever process calls."""

import os
import subprocess
import sys
import textwrap
import threading
from pathlib import Path

import psutil
import pytest

import ccdproof
from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.terms import EVENT, variable
from ccdproof.workers.jobs import Job, Limits
from ccdproof.workers.parcels import pack, unpack
from ccdproof.workers.pool import run_job, stop_workers

LIMITS = Limits(60, 2048)
CHECK = "print(ccdproof.check_text('theorem t { given x: number show exp(x + x) == exp(x)**2 }', **limits)[0].verdict)"
NO_POSIX = """
import os, signal
for module, names in (os, "fork forkpty register_at_fork killpg sched_getaffinity"), (
    signal, "alarm setitimer pthread_sigmask SIGALRM SIGPIPE"
):
    for name in names.split():
        delattr(module, name)
"""


def output_of(script, timeout=120):
    program = f"import ccdproof\nlimits = {{}}\ndef check(*_): {CHECK}\n{textwrap.dedent(script)}"
    ran = subprocess.run(
        [sys.executable, "-W", "error", "-c", program], capture_output=True, text=True, timeout=timeout
    )
    assert (ran.returncode, ran.stderr) == (0, "")
    return ran.stdout.split()


def test_a_worker_serves_one_job_after_another_in_the_callers_surroundings(tmp_path, monkeypatch):
    first, *_ = run_job(Job("faults:chatter"), LIMITS)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("CCD_TEST", "changed")
    assert run_job(Job("faults:chatter"), LIMITS) == (first, str(tmp_path), "changed")


@pytest.mark.parametrize(("limits", "message"), [(Limits(0.3, 2048), "time limit"), (Limits(60, 150), "memory limit")])
def test_a_worker_is_killed_at_its_limits_and_replaced(limits, message):
    stop_workers()
    pid, *_ = run_job(Job("faults:chatter"), LIMITS)
    with pytest.raises(LimitError, match=message):
        run_job(Job("faults:hoard", (200,)), limits)
    assert not psutil.pid_exists(pid)
    assert run_job(Job("faults:chatter"), LIMITS)[0] != pid


def test_an_idle_worker_that_has_died_costs_nothing():
    worker = psutil.Process(run_job(Job("faults:chatter"), LIMITS)[0])
    worker.kill()
    while worker.status() != psutil.STATUS_ZOMBIE or worker.num_threads() > 1:
        pass
    assert ccdproof.check_text("theorem t { show 1 < 2 }").ok


def test_an_idle_pool_has_no_thread():
    before = threading.active_count()
    ccdproof.check_text("theorem t { show 1 < 2 }")
    assert threading.active_count() <= before


def test_deep_and_shared_terms_survive_packing():
    event = variable("a", EVENT)
    for index in range(5_000):
        event = build.any_of((build.all_of((event, variable(f"c{index}", EVENT)), EVENT), build.negate(event)), EVENT)
    assert unpack(pack({"top": event}))["top"] is event


@pytest.mark.parametrize(
    "script",
    [
        "kept = b'x' * (400 << 20); limits['memory'] = 300; check()",
        "import threading; threading.Thread(target=__import__, args=['sympy']).start(); check()",
        "import signal; signal.signal(signal.SIGCHLD, signal.SIG_IGN); check()",
        "import os, tempfile\nwith tempfile.TemporaryDirectory() as gone: os.chdir(gone)\ncheck()",
    ],
    ids=["a large caller", "another thread importing", "SIGCHLD ignored", "no working folder"],
)
def test_any_caller_will_do(script):
    assert output_of(script) == ["proved"]


def test_threads_and_daemonic_pool_workers_can_call():
    script = """
        import concurrent.futures, multiprocessing
        def verdict(n): return ccdproof.check_text(f"theorem t {{ show {n} < 1 }}")[0].verdict
        with concurrent.futures.ThreadPoolExecutor(2) as threads: print(*threads.map(verdict, [0, 1]))
        with multiprocessing.get_context("fork").Pool(2) as pool: print(*pool.map(verdict, [1, 0]))
        print(verdict(0))
    """
    assert output_of(script) == ["proved", "refuted", "refuted", "proved", "proved"]


def test_the_caller_loads_no_solver():
    assert output_of("import sys; check(); print(*{'z3', 'sympy', 'oxidd'} & set(sys.modules))") == ["proved"]


def test_it_works_without_what_only_posix_has(tmp_path):
    """In the workers too, which get the same start."""
    script = f"""
        exec({NO_POSIX!r})
        from ccdproof.workers import child
        child._START = {NO_POSIX!r} + child._START
        from ccdproof.cli.main import main
        os.chdir({str(tmp_path)!r})
        commands = "init", "check model.ccd", "eval model.ccd", "reduce model.ccd", "draw model.ccd", "report model.ccd"
        endless = "simulate model.ccd --samples 100000000000000 --timeout 0.3"
        import contextlib, io
        with contextlib.redirect_stdout(io.StringIO()), contextlib.redirect_stderr(io.StringIO()):
            statuses = [main(command.split()) for command in (*commands, endless)]
        print(*statuses)
    """
    assert output_of(script) == ["0"] * 6 + ["3"]


@pytest.mark.parametrize("command", ["draw", "reduce", "convert", "eval", "check", "report"])
def test_reading_is_inside_the_limit(write, cli, command):
    os.mkfifo("never.ccd")
    ran = cli(command, "never.ccd", "--timeout", 0.2)
    assert (ran.status, "time limit" in ran.err) == (3, True)


def test_the_api_has_the_same_limits(write):
    os.mkfifo("never.ccd")
    with pytest.raises(ccdproof.LimitError, match="time limit"):
        ccdproof.evaluate("never.ccd", timeout=0.2)
    with pytest.raises(ccdproof.LimitError, match="memory limit of 1 MB"):
        ccdproof.evaluate("never.ccd", memory=1)


def test_only_one_module_makes_decision_diagram_managers():
    """That one applies the memory limit."""
    sources = Path(ccdproof.__file__).parent.rglob("*.py")
    assert [path.name for path in sources if "BCDDManager(" in path.read_text()] == ["manager.py"]


@pytest.mark.parametrize(
    "command", ["check /dev/stdin < model.ccd", "check <(cat model.ccd)", "eval /dev/stdin < model.ccd"]
)
def test_the_callers_own_streams_can_be_read(write, command):
    write("component a = 0.25 measure m = P(a) theorem t { show m < 1 }")
    ran = subprocess.run(["bash", "-c", f"{sys.executable} -m ccdproof {command}"], capture_output=True, text=True)
    assert (ran.returncode, "proved" in ran.stdout or "0.25" in ran.stdout) == (0, True)
