"""What a worker gives the command line to print."""

from collections.abc import Sequence
from typing import NamedTuple


class Output(NamedTuple):
    text: str
    warnings: Sequence[str] = ()
