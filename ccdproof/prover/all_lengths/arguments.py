"""Finished proofs, with what is worth saying of how they went."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ccdproof.kernel.proof import Goal, Proof

_BY_REWRITING = "the kernel's rewriting alone settles it, so no solver is asked"


class Argument(NamedTuple):
    proof: Proof
    remarks: tuple[str, ...] = ()
    endings: tuple[str, ...] = ()  # what decided the goals that the rules left

    def steps(self) -> list[str]:
        endings = dict.fromkeys(self.endings or (_BY_REWRITING,))
        return [*dict.fromkeys(self.remarks), *(f"for all lengths: {ending}" for ending in endings)]


Strategy = Callable[[Goal], Argument | None]


def finished(step: Proof, prove: Strategy, *remarks: str) -> Argument | None:
    """The step, if the strategy proves each of its premises."""
    parts = []
    for premise in step.premises:
        if (part := prove(premise)) is None:
            return None
        parts.append(part)
    return joined(step, parts, *remarks)


def joined(step: Proof, parts: list[Argument], *remarks: str) -> Argument:
    own = (remark for part in parts for remark in part.remarks)
    endings = tuple(ending for part in parts for ending in part.endings)
    return Argument(step.given(part.proof for part in parts), (*own, *remarks), endings)


def first(arguments: Iterable[Argument | None]) -> Argument | None:
    return next(filter(None, arguments), None)
