"""This checkout beside an earlier commit. Usage: python -m benchmarks.beside_release [COMMIT]"""

from __future__ import annotations

import compileall
import contextlib
import statistics
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.measure import CCDPROOF, run, target

ROOT = Path(__file__).parent.parent
FIRST_RELEASE = "4d79df9"
THEOREMS = (
    "given a, b: event show P(a and b) <= P(a) + {n}",
    "given a, b: event assume independent(a, b) show P(a or b) + {n} == {n} + P(a) + P(b) - P(a) * P(b)",
)
# The first call pays for starting up, and the others must not. The claim needs both Z3 and SymPy.
CALLS = """
import time, ccdproof
times = []
for n in range(1, 12):
    started = time.perf_counter()
    assert ccdproof.check_text(f"theorem t {{ given x: number show exp(x + {n} * x) == exp(x) * exp({n} * x) }}").ok
    times.append(time.perf_counter() - started)
print(times[0], sorted(times[1:])[5])
"""
# All of `make prove` in one process, and the part of that which is the second look.
SECOND_LOOK = """
import time
from ccdproof.checking.referee import check_theorem
from ccdproof.prover.options import Options
from ccdproof.prover.second_look.look import SecondLook
from ccdproof.semantics.load import load_each
from ccdproof.statements.obligations import obligations
looking, search = [], SecondLook.search
def timed(*arguments, **keywords):
    started = time.perf_counter()
    found = search(*arguments, **keywords)
    looking.append(time.perf_counter() - started)
    return found
SecondLook.search, started = timed, time.perf_counter()
for obligation in obligations(load_each(["obligations"])):
    theorem, model, _ = obligation.in_static_form()
    check_theorem(theorem, model, Options())
print(time.perf_counter() - started, sum(looking))
"""


def _seconds(trees: Sequence[Path], arguments: Sequence[str], repeats: int) -> list[float]:
    """The median in each tree. They take turns, since the machine's speed drifts."""
    times: list[list[float]] = [[] for _ in trees]
    for _ in range(repeats):
        for tree, own in zip(trees, times, strict=True):
            with contextlib.chdir(tree):
                result = run([*CCDPROOF, *arguments])
            if result.status:
                sys.exit(f"ccdproof {' '.join(arguments)} failed in {tree}")
            own.append(result.seconds)
    return list(map(statistics.median, times))


def _printed(tree: Path, script: str) -> list[float]:
    with contextlib.chdir(tree):
        return list(map(float, run([sys.executable, "-c", script]).output.split()))


def _theorems(folder: Path, count: int) -> str:
    path = folder / f"{count}.ccd"
    path.write_text("".join(f"theorem t{n} {{ {THEOREMS[n % 2].format(n=n)} }}\n" for n in range(count)))
    return str(path)


def main(commit: str = FIRST_RELEASE) -> int:
    with tempfile.TemporaryDirectory() as name:
        old = Path(name)
        archive = subprocess.run(["git", "archive", commit], cwd=ROOT, capture_output=True, check=True).stdout
        subprocess.run(["tar", "-x", "-C", old], input=archive, check=True)
        both = (old, ROOT)
        for tree in both:
            compileall.compile_dir(tree / "ccdproof", quiet=1)
        (old / "one.ccd").write_text("component a = 0.1 measure m = P(a)")
        theory = _seconds(both, ["check", str(old / "obligations")], 3)
        start = _seconds(both, ["eval", str(old / "one.ccd")], 21)
        one, many = (_seconds(both, ["check", _theorems(old, n)], repeats) for n, repeats in ((1, 9), (1000, 1)))
        first, later = zip(*(_printed(tree, CALLS) for tree in both), strict=True)
    rows = {"the theory": theory, "eval of one line": start, "1 theorem": one, "1,000 theorems": many}
    for what, (before, now) in {**rows, "first API call": first, "a later call": later}.items():
        print(f"{what:18} {commit}: {before:6.3f} s   now: {now:6.3f} s")
    whole, looking = _printed(ROOT, SECOND_LOOK)
    met = [
        target(f"the theory, to {commit}", theory[1] / theory[0], 0.6),
        target(f"eval of one line, to {commit}", start[1] / start[0], 1),
        target("1,000 theorems, to one", many[1] / one[1], 25),
        target("a later API call, to the first", later[1] / first[1], 0.1),
        target("the second look, to the rest of the theory's time", looking / (whole - looking), 0.2),
    ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main(*sys.argv[1:2]))
