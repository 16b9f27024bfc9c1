"""The command line of the hunt."""

from __future__ import annotations

import argparse
import sys
from collections.abc import Sequence

from tools.hunt.run import BOUND, TIMEOUT, counts, hunt


def main(arguments: Sequence[str] | None = None) -> int:
    parser = argparse.ArgumentParser(
        prog="python -m tools.hunt",
        description="Hold ccdproof's verdicts on random theorems against an independent judge. Exits 1 on a fault.",
    )
    parser.add_argument("--count", type=int, required=True, help="how many theorems")
    parser.add_argument("--seed", type=int, required=True, help="theorem tN depends only on this and N")
    parser.add_argument("--jobs", type=int, default=1, help="the prover's workers (default: %(default)s)")
    parser.add_argument("--bound", type=int, default=BOUND, help="the prover's bound (default: %(default)s)")
    parser.add_argument("--timeout", type=float, default=TIMEOUT, help="seconds for a theorem (default: %(default)s)")
    options = parser.parse_args(arguments)

    trials = []
    for trial in hunt(options.count, options.seed, options.jobs, options.bound, options.timeout):
        trials.append(trial)
        # Printed at once, so that a long run that is cut short still shows what it found.
        if complaint := trial.complaint():
            print(complaint, flush=True)
    totals = counts(trials, options.bound)
    for label, total in totals.items():
        print(f"# {total:>6}  {label}")
    return 1 if totals["faults"] else 0


if __name__ == "__main__":
    sys.exit(main())
