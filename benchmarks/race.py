"""`eval`, `cutsets` and `importance` against SCRAM, whole processes.

Usage: python -m benchmarks.race FOLDER

FOLDER holds `aralia/` and `pwr/`, each with its models and an `expected.json` that names them.
"""

from __future__ import annotations

import json
import os
import shutil
import statistics
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path

from benchmarks.measure import CCDPROOF, Run, run, target

SCRAM = ("scram", "--bdd", "--probability", "true", "--limit-order", "1", "-o", os.devnull)
SCRAM_ANALYSIS = ("scram", "--bdd", "--probability", "true", "--importance", "true", "-l", "4", "-o", os.devnull)
# Where a tree has negations, SCRAM lists minimal cut sets; on the others the flag only adds the totals.
ANALYSES = (("cutsets", "--minimal", "--max-order", "4"), ("importance",))
SCRAM_SECONDS = 15  # a tree on which it takes longer is left out of the analyses' totals
REPEATS = 3


def _ours(command: Sequence[str], file: Path, repeats: int) -> Run:
    result = run([*CCDPROOF, *command, "--json", str(file)], repeats)
    if result.status:
        sys.exit(f"{command[0]} failed on {file}")
    return result


def _eval(file: Path, repeats: int) -> Run:
    return _ours(["eval"], file, repeats)


def _solved(folder: Path) -> list[Path]:
    return [
        folder / f"{name}.xml" for name, value in json.loads((folder / "expected.json").read_text()).items() if value
    ]


def _aralia(folder: Path) -> list[bool]:
    print(f"{'tree':10} {'ccdproof':>17} {'SCRAM':>17}")
    pairs = {}
    for file in _solved(folder):
        theirs = run([*SCRAM, str(file)])
        repeats = REPEATS if theirs.seconds < 5 else 1
        theirs = min(theirs, run([*SCRAM, str(file)], repeats - 1)) if repeats > 1 else theirs
        if not theirs.status:
            pairs[file.stem] = pair = (_eval(file, repeats), theirs)
            print(f"{file.stem:10}", *(f"{side.seconds:7.2f} s {side.megabytes:4.0f} MB" for side in pair))
    slowest = max(pairs, key=lambda name: pairs[name][1].seconds)
    ours, scram = (sum(pair[side].seconds for pair in pairs.values()) for side in (0, 1))
    rest = [total - side.seconds for total, side in zip((ours, scram), pairs[slowest], strict=True)]
    peaks = [max(pair[side].megabytes for pair in pairs.values()) for side in (0, 1)]
    worst = max(pairs, key=lambda name: pairs[name][0].megabytes / pairs[name][1].megabytes)
    return [
        target(f"total time, {ours:.1f} s to {scram:.1f} s", ours / scram, 1),
        target(f"without {slowest}, {rest[0]:.1f} s to {rest[1]:.1f} s", rest[0] / rest[1], 1),
        target(f"peak memory, {peaks[0]:.0f} MB to {peaks[1]:.0f} MB", peaks[0] / peaks[1], 2),
        target(f"memory on the worst tree, {worst}", pairs[worst][0].megabytes / pairs[worst][1].megabytes, 2),
    ]


def _analyses(folder: Path) -> list[bool]:
    print(f"{'tree':10} {'SCRAM':>9}", *(f"{command[0]:>10}" for command in ANALYSES))
    rows = []
    for file in _solved(folder):
        theirs = run(["timeout", str(SCRAM_SECONDS), *SCRAM_ANALYSIS, str(file)])
        if not theirs.status:
            theirs = min(theirs, run([*SCRAM_ANALYSIS, str(file)]))
            rows.append([theirs.seconds, *(_ours(command, file, 2).seconds for command in ANALYSES)])
            print(f"{file.stem:10}", *(f"{seconds:8.2f} s" for seconds in rows[-1]))
    met = []
    for index, command in enumerate(ANALYSES, 1):
        scram, ours = (sum(row[column] for row in rows) for column in (0, index))
        met.append(target(f"{command[0]} on {len(rows)} trees, {ours:.1f} s to {scram:.1f} s", ours / scram, 1.5))
        print(f"  on the median tree: {statistics.median(row[index] / row[0] for row in rows):.2f}")
    return met


def _pwr(folder: Path) -> list[bool]:
    met = []
    with tempfile.TemporaryDirectory() as scratch:
        one_line = Path(scratch, "one.ccd")
        one_line.write_text("component a = 0.1 measure m = P(a)\n")
        for file in _solved(folder):
            # In turns, so that a busy moment on the machine slows both.
            turns = [(_eval(file, 1).seconds, _eval(one_line, 1).seconds) for _ in range(3 * REPEATS)]
            own, baseline = map(min, zip(*turns, strict=True))
            met.append(target(f"{file.stem} to a one-line model, {own:.2f} s to {baseline:.2f} s", own / baseline, 3))
    return met


def main(folder: Path) -> int:
    if not shutil.which("scram"):
        sys.exit("this needs SCRAM: apt-get install scram")
    return 0 if all([*_aralia(folder / "aralia"), *_analyses(folder / "aralia"), *_pwr(folder / "pwr")]) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
