"""Temporary folders that go even if the run is ended, or the worker that made them is killed."""

from __future__ import annotations

import contextlib
import os
import shutil
import tempfile
from collections.abc import Iterator

from ccdproof.workers import current
from ccdproof.workers.endings import uninterrupted


@contextlib.contextmanager
def scratch_folder() -> Iterator[str]:
    # The name is picked here, so that the caller can know it before there is anything to leave behind.
    path = os.path.join(os.path.abspath(tempfile.gettempdir()), f"ccdproof-{os.urandom(12).hex()}")
    current.announce_scratch(path)
    try:
        os.mkdir(path, 0o700)
        yield path
    finally:
        with uninterrupted():
            shutil.rmtree(path, ignore_errors=True)
