"""Reads a decision diagram's nodes from OxiDD's DDDMP dump, far quicker than visiting each.

OxiDD does not report a failure to write the end of its file, and a missing node would count as
probability 0. So nothing is taken from a dump until it is known to be whole.
"""

from __future__ import annotations

import os
from collections.abc import Sequence
from typing import BinaryIO, NamedTuple

from oxidd.bcdd import BCDDFunction, BCDDManager

from ccdproof.core.errors import SystemFailure
from ccdproof.workers.scratch import scratch_folder

_END = b".end\n"


class Dump(NamedTuple):
    """`table` has a line "id test high low" for each of the `size` nodes but the first, which is the constant."""

    table: bytes
    size: int
    levels: list[int]  # of each test
    roots: list[int]


def dump_nodes(manager: BCDDManager, roots: Sequence[BCDDFunction]) -> Dump:
    try:
        with scratch_folder() as folder:
            path = os.path.join(folder, "nodes.dddmp")
            manager.export_dddmp(path, roots, ascii=True)
            with open(path, "rb") as file:
                return read_dump(file, len(roots))
    except OSError as error:
        cause = error.strerror or str(error)
        message = f"a decision diagram could not be passed through a temporary file ({cause}); see TMPDIR"
        raise SystemFailure(message) from None


def read_dump(file: BinaryIO, root_count: int) -> Dump:
    """Raises `OSError` unless the file holds all that its header announces."""
    cut_short = OSError("it was cut short, most likely by a full disk")
    length = file.seek(0, os.SEEK_END)
    file.seek(max(length - len(_END), 0))
    if file.read() != _END:
        raise cut_short
    file.seek(0)
    header: dict[bytes, list[bytes]] = {}
    while (line := file.readline()) not in (b".nodes\n", b""):
        key, _, values = line.strip().partition(b" ")
        header[key] = values.split()
    try:
        (size,) = map(int, header[b".nnodes"])
        (test_count,) = map(int, header[b".nsuppvars"])
        levels, roots = ([int(value) for value in header.get(key, ())] for key in (b".ids", b".rootids"))
    except (KeyError, ValueError):
        raise cut_short from None
    if size:
        file.readline()  # the constant
    table = file.read(max(length - file.tell() - len(_END), 0))
    inner_nodes = max(size - 1, 0)
    announced = (inner_nodes, 3 * inner_nodes, test_count, root_count)
    if (table.count(b"\n"), table.count(b" "), len(levels), len(roots)) != announced:
        raise cut_short
    return Dump(table, size, levels, roots)
