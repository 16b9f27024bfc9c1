"""Derives theorems from the grammar."""

from __future__ import annotations

import math
from fractions import Fraction
from functools import cached_property
from itertools import count
from random import Random
from string import digits

from tools.hunt.cases import outcomes
from tools.hunt.grammar import NEAR_MISSES, RULES, SETTINGS, THEMES
from tools.hunt.syntax import Apply, Term, Theorem, rewrite, subterms
from tools.hunt.templates import parse

_NEAR_MISS_SHARE = 0.2
_SHORT_SIZES = (4, 5, 6, 8)  # the lengths up to which a limit may be meant to hold; all beyond the default bound
_LIMIT_STEPS = (Fraction(1), Fraction(1), Fraction(1, 10), Fraction(1, 1000))  # a limit is rounded outwards to one


def generate(seed: int, index: int) -> Theorem:
    """The theorem depends on nothing but these two numbers."""
    random = Random(f"theorem {seed} {index}")
    theorem = _Derivation(random).theorem()
    if random.random() < _NEAR_MISS_SHARE:
        return Theorem(theorem.assumptions, _near_miss(theorem.claim, random))
    return theorem


class _Derivation:
    def __init__(self, random: Random) -> None:
        self._random = random
        settings, weights = zip(*SETTINGS, strict=True)
        (setting,) = random.choices(settings, weights)
        self._rules = {symbol: RULES.get(symbol, {}) | setting.get(symbol, {}) for symbol in RULES | setting}
        self._themes: dict[str, Term] = {}
        self._assumptions = (*self._derive_list("Independence"), *self._derive_list("Restrictions"))

    def theorem(self) -> Theorem:
        return Theorem(self._assumptions, self._derive("Claim"))

    def _derive_list(self, symbol: str) -> tuple[Term, ...]:
        written_out = self._derive(symbol)
        assert isinstance(written_out, Apply)
        return written_out.operands

    def _derive(self, symbol: str) -> Term:
        if symbol == "Low":
            return self._limits[0]
        if symbol == "High":
            return self._limits[1]
        templates = self._rules[symbol]
        (template,) = self._random.choices(list(templates), list(templates.values()))
        words: dict[str, Term] = {}
        return rewrite(parse(template), lambda part: self._fill(part, words))

    def _fill(self, part: Term, words: dict[str, Term]) -> Term:
        """The term for a part of a template. `words` has those of the template's symbols that are filled already."""
        if not isinstance(part, str):
            return part
        symbol = part.rstrip(digits)
        if symbol not in self._rules and symbol not in THEMES:
            return part
        filled = self._themes if symbol in THEMES else words
        if part not in filled:
            filled[part] = self._derive(symbol)
        return filled[part]

    @cached_property
    def _limits(self) -> tuple[Fraction, Fraction]:
        subject = Theorem(self._assumptions, self._fill("Subject", {}))
        sizes = [1, self._random.choice(_SHORT_SIZES)] * 8
        values = [value for _, value in outcomes(subject, sizes, self._random)] or [Fraction(0)]
        step = self._random.choice(_LIMIT_STEPS)
        return math.floor(min(values) / step) * step, math.ceil(max(values) / step) * step


def _near_miss(claim: Term, random: Random) -> Term:
    """The claim with one of its operators changed."""
    candidates = sum(isinstance(part, Apply) and part.operator in NEAR_MISSES for part in subterms(claim))
    if candidates == 0:
        return claim
    chosen = random.randrange(candidates)
    positions = count()

    def change(part: Term) -> Term:
        if isinstance(part, Apply) and part.operator in NEAR_MISSES and next(positions) == chosen:
            return Apply(NEAR_MISSES[part.operator], part.operands)
        return part

    return rewrite(claim, change)
