"""What is asked of a strategy, and what it gives back."""

from __future__ import annotations

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeVar

from ccdproof.core.space import Space
from ccdproof.kernel.proof import Proof

T = TypeVar("T")
Confirm = Callable[[Space], T | None]  # returns something for a space that is a real counterexample
ONE_TERM = "both sides become one term, so no solver is asked"


class Purpose(NamedTuple):
    """What a goal's queries show, as labels for the evidence."""

    if_proved: str
    if_refuted: str = "a counterexample exists"


class Decision(NamedTuple, Generic[T]):
    """A proof and how it went, or a counterexample, or why there is neither."""

    proof: Proof | None = None
    methods: tuple[str, ...] = ()
    counterexample: T | None = None
    reason: str = ""
    is_identity: bool = False  # the proof showed Z3 only parts of the claim, or none of it
