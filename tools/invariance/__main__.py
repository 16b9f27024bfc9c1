"""The command line of the invariance tests."""

from __future__ import annotations

import argparse
import sys
from collections import Counter
from collections.abc import Sequence

from tools.invariance.relations import RELATIONS
from tools.invariance.run import trials
from tools.invariance.tables.readings import READINGS


def main(arguments: Sequence[str] | None = None) -> int:
    names = [*RELATIONS, *READINGS]
    parser = argparse.ArgumentParser(
        prog="python -m tools.invariance",
        description="Rewrite random models and tables, keeping their meaning, and compare. Exits 1 on a finding.",
    )
    parser.add_argument("--count", type=int, required=True, help="how many models, and how many tables")
    parser.add_argument("--seed", type=int, required=True, help="model N depends only on this and N")
    parser.add_argument("--first", type=int, default=0, help="the number of the first model (default: %(default)s)")
    parser.add_argument("--jobs", type=int, default=1, help="models tried side by side (default: %(default)s)")
    parser.add_argument("--only", action="append", choices=names, metavar="RELATION", help="one of %(choices)s")
    options = parser.parse_args(arguments)

    totals: Counter[str] = Counter(findings=0)
    indices = range(options.first, options.first + options.count)
    for trial in trials(options.seed, indices, options.only or names, options.jobs):
        totals.update(trial.counts, findings=len(trial.findings))
        for finding in trial.findings:
            # Printed at once, so that a long run that is cut short still shows what it found.
            print(finding, flush=True)
    for label in sorted(totals, key=lambda label: (label not in names, label == "findings", label)):
        print(f"# {totals[label]:>6}  {label}")
    return 1 if totals["findings"] else 0


if __name__ == "__main__":
    sys.exit(main())
