"""Time and memory on large models, beside models of a tenth the size. Usage: python -m benchmarks.growth"""

from __future__ import annotations

import sys
import tempfile
from collections import deque
from collections.abc import Callable
from pathlib import Path

from benchmarks.measure import CCDPROOF, run, target

MOST_GROWTH = 12
REPEATS = 3


def deep_tree(components: int) -> str:
    """Four inputs to a gate, and one shared input in each of the lowest gates."""
    lines = [f"component c{index} = {1 + index % 7}e-4" for index in range(components)]
    level = [f"c{index}" for index in range(components)]
    depth = 0
    while len(level) > 1:
        groups = [level[start : start + 4] for start in range(0, len(level), 4)]
        level = [f"g{depth}_{index}" for index in range(len(groups))]
        for name, group in zip(level, groups, strict=True):
            gate = (" or " if depth % 3 else " and ").join(group)
            lines.append(f"let {name} = {gate if depth else '({0} and {1}) or ({1} and {2}) or {3}'.format(*group)}")
        depth += 1
    return "\n".join([*lines, f"measure top = P({level[0]})"])


def wide_xml(events: int) -> str:
    """An OR gate over pairs."""
    firsts = range(0, events, 2)
    lines = ['<opsa-mef><define-fault-tree name="ft"><define-gate name="top"><or>']
    lines += [f'<gate name="g{index}"/>' for index in firsts]
    lines += ["</or></define-gate>"]
    for index in firsts:
        pair = f'<basic-event name="e{index}"/><basic-event name="e{index + 1}"/>'
        lines.append(f'<define-gate name="g{index}"><and>{pair}</and></define-gate>')
    for index in range(events):
        lines.append(f'<define-basic-event name="e{index}"><float value="{1 + index % 97}e-6"/></define-basic-event>')
    return "\n".join([*lines, "</define-fault-tree></opsa-mef>"])


def long_diagram(rows: int) -> str:
    """The leaves of a balanced tree."""
    count = rows.bit_length()
    boxes = ", ".join(f"b{index}" for index in range(count))
    paths: deque[tuple[str, ...]] = deque([()])
    while len(paths) < rows:
        path = paths.popleft()
        paths += [(*path, "yes"), (*path, "no")]
    lines = [f"{' '.join(path)}{' skip' * (count - len(path))} -> k{index % 5}" for index, path in enumerate(paths)]
    return "\n".join([f"component {boxes} = 0.1", f"diagram d over {boxes} {{", *lines, "}"])


def _growth(command: str, file: Path, text: Callable[[int], str], size: int, of: str) -> list[bool]:
    runs = []
    for count in (size // 10, size):
        file.write_text(text(count))
        runs.append(result := run([*CCDPROOF, command, "--json", str(file)], REPEATS))
        if result.status:
            sys.exit(f"{command} failed on {count:,} {of}")
        megabytes = file.stat().st_size / 1e6
        print(f"{command} of {count:,} {of} ({megabytes:.1f} MB): {result.seconds:.2f} s, {result.megabytes:.0f} MB")
    small, large = runs
    return [
        target("  time", large.seconds / small.seconds, MOST_GROWTH),
        target("  memory", large.megabytes / small.megabytes, MOST_GROWTH),
    ]


def main() -> int:
    with tempfile.TemporaryDirectory() as folder:
        met = [
            *_growth("eval", Path(folder, "tree.ccd"), deep_tree, 100_000, "components"),
            *_growth("eval", Path(folder, "tree.xml"), wide_xml, 140_000, "basic events"),
            *_growth("check", Path(folder, "rows.ccd"), long_diagram, 20_000, "rows"),
        ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
