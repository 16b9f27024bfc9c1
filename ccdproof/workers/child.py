"""A new Python process that runs one function of ours, and exchanges pickles with us over its standard streams.

Nothing is inherited from the caller but its import path, and the caller's script is never run again.
"""

from __future__ import annotations

import os
import subprocess
import sys

from ccdproof.core.errors import SystemFailure

_START = """
import signal, sys
signal.signal(signal.SIGINT, signal.SIG_IGN)
module, preload, *sys.path = sys.argv[1:]
__import__(module, fromlist=["serve"]).serve(preload)
"""


class Child:
    """Runs `serve(preload)` of a module."""

    def __init__(self, module: str, preload: str = "") -> None:
        # On Windows, a virtual environment's python.exe only launches the real one, whose memory we must watch.
        python = getattr(sys, "_base_executable", sys.executable) if os.name == "nt" else sys.executable
        flags = ["-S", "-B"] if sys.dont_write_bytecode else ["-S"]
        home = os.path.dirname(os.path.dirname(os.path.dirname(os.path.abspath(__file__))))
        path = [entry for entry in sys.path if os.path.isabs(entry)]
        try:
            self.process = subprocess.Popen(
                [python, *flags, "-P", "-c", _START, module, preload, *([] if home in path else [home]), *path],
                bufsize=0,
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
        except OSError as error:
            raise SystemFailure(f"a worker process could not be started: {error.strerror or error}") from None
        assert self.process.stdin and self.process.stdout
        self.requests, self.replies = self.process.stdin, self.process.stdout

    def kill(self) -> None:
        self.process.kill()
        self.process.wait()

    def close(self) -> None:
        self.requests.close()
        self.replies.close()
