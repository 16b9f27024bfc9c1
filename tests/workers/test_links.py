"""The link between a process and its child, and a job's line to its caller."""

import io
import os
import subprocess
import sys
from pathlib import Path

from ccdproof.workers import current
from ccdproof.workers.child import Child
from ccdproof.workers.messages import receive, send

_OVERRUNS = """
import os, time
from ccdproof.workers.parent import Parent
parent = Parent()
if all(os.path.samestat(os.fstat(stream), os.stat(os.devnull)) for stream in (0, 1)):
    with parent.ending_after(0.01):
        time.sleep(30)
os._exit(0)
"""


def test_a_child_keeps_its_streams_from_libraries_and_ends_itself_if_it_overruns():
    environment = {"PYTHONPATH": os.pathsep.join(sys.path)}
    with subprocess.Popen(
        [sys.executable, "-c", _OVERRUNS], stdin=subprocess.PIPE, stdout=subprocess.PIPE, env=os.environ | environment
    ) as child:
        assert child.wait() == 1


def test_the_innermost_job_has_the_line():
    heard = []
    line = {"report": heard.append, "leave": heard.append, "in_caller": heard.append}
    with current.running(1), current.running(2, **line):
        current.report("busy")
        current.leave("so far")
        current.in_caller(print)
        assert (current.megabytes(), heard) == (2, ["busy", "so far", print])


def test_a_long_message_is_read_to_its_end_and_no_further():
    stream, messages = io.BytesIO(), ["x" * (3 << 19), "next"]
    for message in messages:
        send(stream, message)
    stream.seek(0)
    assert [receive(stream), receive(stream)] == messages


def test_a_child_finds_the_package_even_if_it_is_not_on_the_path(monkeypatch):
    monkeypatch.delenv("PYTHONPATH", raising=False)
    monkeypatch.setattr(
        sys, "path", [entry for entry in sys.path if not Path(entry, "ccdproof", "__init__.py").exists()]
    )
    child = Child("ccdproof.smt.z3_server")
    try:
        assert receive(child.replies) == "ready"
    finally:
        child.kill()
        child.close()
