"""The one place that makes OxiDD's managers, so that each keeps to the running job's memory limit."""

from __future__ import annotations

import os

from oxidd.bcdd import BCDDManager

from ccdproof.core.errors import LimitError
from ccdproof.workers import current

_BYTES_PER_NODE = 56
_NODES_FOR_A_VARIABLE = 20  # joining n inputs takes about n log n
_STACK_BYTES, _STACK_BYTES_PER_VARIABLE = 8 << 20, 2 << 10


class TooLarge(LimitError):
    """The diagram would not fit in the memory allowed."""


def too_large() -> TooLarge:
    return TooLarge(f"the decision diagram would not fit in the memory limit of {current.megabytes():g} MB (--memory)")


def most_nodes() -> int:
    return min(int(current.megabytes() * 2**20 / _BYTES_PER_NODE), 2**31)


def new_manager(variables: int, nodes: int, cache: int, threads: int = 1) -> BCDDManager:
    """With room for the variables and for so many nodes, or as many as the limit allows."""
    # OxiDD recurses once for each variable. Left to itself, it reserves a gigabyte of stack for each thread.
    os.environ["OXIDD_STACK_SIZE"] = str(_STACK_BYTES + _STACK_BYTES_PER_VARIABLE * variables)
    manager = BCDDManager(min(nodes + _NODES_FOR_A_VARIABLE * variables, most_nodes()) + 2 * variables, cache, threads)
    manager.add_vars(variables)
    return manager
