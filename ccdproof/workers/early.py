"""Starts a command's worker before the pool is even imported, so that the two processes get ready side by side."""

import contextlib
import sys

from ccdproof.core.errors import SystemFailure
from ccdproof.workers.child import Child

WORKER = "ccdproof.workers.worker"


def start_early(preload: str) -> None:
    if "ccdproof.workers.pool" in sys.modules:  # it may have workers, and there is nothing left to wait for
        return
    with contextlib.suppress(SystemFailure):  # the job will meet the same trouble, and report it
        child = Child(WORKER, preload)
        from ccdproof.workers.pool import adopt

        adopt(child)
