"""`python -m tools.mutate`, on a project of a few lines."""

from pathlib import Path

import pytest

from ccdproof.workers.child import Child
from tools.mutate.command import main
from tools.mutate.messages import Function
from tools.mutate.mutants import mutants_of
from tools.mutate.recording import Record
from tools.mutate.schedule import STARTS_A_CHILD, Schedule

MODULE = '''
    """Trusted."""
    STEP = 2

    def larger(a, b):
        return a if a > b else b

    def halve(n):
        while not n % STEP:
            n //= STEP
        return n

    class Sum:
        def of(self, a, b):
            return a + b
'''
TESTS = """
    import os

    from ccdproof.toy import Sum, halve, larger

    def test_larger():
        assert larger(1, 2) == 2

    def test_halve():
        assert halve(3) == 3

    def test_in_a_worker():
        if not (child := os.fork()):
            os._exit(Sum().of(3, 2))
        assert os.waitstatus_to_exitcode(os.waitpid(child, 0)[1]) == 5

    def test_that_always_fails():
        assert larger(1, 2) == 3
"""
SURVIVORS = """
    larger = [
      { original = "a > b", mutated = "a >= b", reason = "Equivalent." },
      { original = "a < b", mutated = "a <= b", reason = "Out of date." },
    ]
"""


@pytest.fixture
def project(write, monkeypatch):
    monkeypatch.setenv("PYTEST_DISABLE_PLUGIN_AUTOLOAD", "1")
    write("", "ccdproof/__init__.py")
    write("OTHER = 1", "ccdproof/other.py")
    write(MODULE, "ccdproof/toy.py")
    write(TESTS, "test_toy.py")


def test_mutants_are_listed_by_function(project, capsys):
    assert main(["ccdproof/toy.py", "--list"]) == 0
    assert capsys.readouterr().out.splitlines() == [
        "ccdproof/toy.py:2: <module>: STEP = 2  ->  STEP = 1",
        "ccdproof/toy.py:5: larger: a > b  ->  a >= b",
        "ccdproof/toy.py:8: halve: not n % STEP  ->  n % STEP",
        "ccdproof/toy.py:14: Sum.of: a + b  ->  a - b",
    ]


@pytest.mark.long
def test_failures_and_hangs_kill_and_a_survivor_needs_a_reason(project, write, capsys):
    source = Path("ccdproof/toy.py").read_text()
    assert main(["ccdproof/toy.py"]) == 1  # STEP = 1 hangs
    out, err = capsys.readouterr()
    assert out.splitlines()[0] == "ccdproof/toy.py:5: larger: a > b  ->  a >= b"
    assert out.splitlines()[-2].split() == ["all", "4", "3", "0", "1", "0"]
    assert "test_that_always_fails" in err
    assert Path("ccdproof/toy.py").read_text() == source

    Path("tools").mkdir()
    write(SURVIVORS, "tools/mutate/survivors.toml")
    write(MODULE.replace("STEP = 2", "STEP = 12"), "ccdproof/toy.py")
    assert main(["ccdproof/toy.py"]) == 0
    out = capsys.readouterr().out
    assert out.splitlines()[0].endswith("larger: a < b  ->  a <= b")
    assert out.splitlines()[-2].split() == ["all", "3", "2", "1", "0", "0"]


def test_mutants_that_look_alike_are_told_apart(write):
    module = Path(write("a = f(x.low)\nb = f(x.low)\nc = g(x.low)")).resolve()
    found = [mutant.key.mutated for mutant in mutants_of(module.parent, module)]
    assert found == ["a = f(x.high)", "b = f(x.high)", "g(x.high)"]


def test_a_swapped_name_need_not_be_imported(write):
    module = Path(write("from ccdproof.core.terms import ZERO\nvalue = ZERO")).resolve()
    (mutant,) = mutants_of(module.parent, module)
    names = {}
    exec(mutant.applied_to(module.read_bytes()), names)
    assert names["value"].value == 1


def test_a_test_that_starts_a_process_is_tried_after_the_known_callers(write):
    module = Path(write("def f(a):\n    return -a")).resolve()
    (mutant,) = mutants_of(module.parent, module)
    records = {
        "unrelated": Record("", 1, frozenset()),
        "starts": Record("", 1, frozenset([STARTS_A_CHILD])),
        "calls": Record("", 2, frozenset([Function(mutant.path, "f")])),
    }
    assert list(Schedule(records, cap=10).plan(mutant).limits) == ["calls", "starts"]
    assert Child.__init__.__code__.co_filename.endswith(STARTS_A_CHILD.path)
    assert Child.__init__.__qualname__ == STARTS_A_CHILD.name
