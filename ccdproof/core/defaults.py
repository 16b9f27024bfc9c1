"""The default of each limit and size, for the command line, the Python interface and the pytest plugin alike."""

import os

BOUND = 8  # elements in all the lists of a theorem, and the furthest that its integers go from 0
THEOREM_SECONDS = 60
ANALYSIS_SECONDS = 600
LONGEST_SECONDS = 1e8
MEGABYTES = 2048
UNCERTAINTY_SAMPLES = 10_000
TREE_COLUMNS = 6


def available_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
