"""The only value that lets a result say `proved`, `bounded` or `vacuous`."""

from dataclasses import InitVar, dataclass
from typing import Literal

from ccdproof.kernel.seal import SEAL, require

Holding = Literal["proved", "bounded", "vacuous"]


@dataclass(frozen=True)
class Established:
    seal: InitVar[object]
    theorem: str
    verdict: Holding
    bound: int | None = None

    def __post_init__(self, seal: object) -> None:
        require(seal is SEAL, "only the kernel makes verdicts")
