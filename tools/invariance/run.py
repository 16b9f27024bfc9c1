"""Generates models, tries each relation on them, and counts what comes of it."""

from __future__ import annotations

import functools
import multiprocessing
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, field

from tools.invariance.comparison import Comparison
from tools.invariance.generator import generate
from tools.invariance.product import InternalError, Sources, checking, verdicts
from tools.invariance.relations import RELATIONS, Relation
from tools.invariance.shrinking import shrunk
from tools.invariance.syntax import Model
from tools.invariance.tables.readings import READINGS, examine

_CRASH = "internal error"


@dataclass(frozen=True)
class Finding:
    seed: int
    index: int
    relation: str
    detail: str
    texts: tuple[Sources, ...]

    def __str__(self) -> str:
        again = f"--seed {self.seed} --first {self.index} --count 1 --only {self.relation}"
        return f"=== {self.relation}: {self.detail}\n=== again: {again}\n" + "".join(map(str, self.texts))


@dataclass
class Trial:
    findings: list[Finding] = field(default_factory=list)
    counts: Counter[str] = field(default_factory=Counter)


def _attempt(relation: Relation, model: Model, seed: str) -> Comparison | None:
    try:
        return relation(model, seed)
    except InternalError as error:
        return Comparison([error.sources], {_CRASH: str(error)})


def _smallest(relation: Relation, model: Model, seed: str, comparison: Comparison) -> tuple[str, list[Sources]]:
    symptom = next(iter(comparison.faults))

    def still_fails(smaller: Model) -> bool:
        nonlocal comparison
        attempt = _attempt(relation, smaller, seed)
        if attempt is None or symptom not in attempt.faults:
            return False
        comparison = attempt
        return True

    shrunk(model, still_fails)
    return comparison.faults[symptom], comparison.texts


def trial(seed: int, names: Sequence[str], index: int) -> Trial:
    relations = [name for name in names if name not in READINGS]
    result = _model_trial(seed, relations, index) if relations else Trial()
    for name in (name for name in names if name in READINGS):
        comparison = examine(READINGS[name], f"{seed} {index}")
        result.counts.update({name: 1, "agreed": comparison.agreed, "tables refused with reason": comparison.undecided})
        if comparison.faults:
            result.findings.append(
                Finding(seed, index, name, "; ".join(comparison.faults.values()), (*comparison.texts,))
            )
    return result


def _model_trial(seed: int, names: Sequence[str], index: int) -> Trial:
    model = generate(f"{seed} {index}")
    result = Trial(counts=Counter(models=1))
    for name in names:
        luck = f"{seed} {index} {name}"
        comparison = _attempt(RELATIONS[name], model, luck)
        if comparison is None:
            continue
        result.counts.update({name: 1, "agreed": comparison.agreed, "undecided on one side": comparison.undecided})
        if comparison.faults:
            detail, texts = _smallest(RELATIONS[name], model, luck, comparison)
            result.findings.append(Finding(seed, index, name, detail, tuple(texts)))
        if _CRASH in comparison.faults and comparison.texts == [model.sources()]:
            return result  # every other relation would only say the same
    result.counts.update(_answers(model))
    return result


def _answers(model: Model) -> list[str]:
    """Counted so that a generator whose models are all refused, or all beyond the prover, does not pass for clean."""
    try:
        return ["refused"] if checking(model.sources()).refused else list(verdicts(model.sources()).values())
    except InternalError:
        return [_CRASH]


def trials(seed: int, indices: Iterable[int], names: Sequence[str] = (*RELATIONS,), jobs: int = 1) -> Iterator[Trial]:
    one = functools.partial(trial, seed, names)
    if jobs == 1:
        yield from map(one, indices)
        return
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(one, indices)
