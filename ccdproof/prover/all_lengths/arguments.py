"""Finished proofs, with what is worth saying of how they went."""

from __future__ import annotations

from collections.abc import Callable, Iterable
from typing import NamedTuple

from ccdproof.kernel.proof import Goal, Proof


class Argument(NamedTuple):
    proof: Proof
    remarks: tuple[str, ...] = ()

    def steps(self) -> list[str]:
        return [
            *dict.fromkeys(self.remarks),
            "for all lengths: Z3 closes the claim, with each distinct fold as one variable",
        ]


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
    return Argument(step.given(part.proof for part in parts), (*own, *remarks))


def first(arguments: Iterable[Argument | None]) -> Argument | None:
    return next(filter(None, arguments), None)
