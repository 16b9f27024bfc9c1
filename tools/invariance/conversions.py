"""Holds a model against what `convert` writes of it, and against that converted back."""

from __future__ import annotations

from random import Random

from tools.invariance.comparison import Comparison, compare
from tools.invariance.product import Sources, evaluation, run
from tools.invariance.syntax import Model


def _converted(sources: Sources, suffix: str, *flags: str, settings: tuple[str, ...] = ()) -> Sources | None:
    """None where `convert` declines: no format has a place for everything."""
    answer = run(sources, "convert", "--to", suffix, *flags)
    return Sources(((f"converted.{suffix}", answer.output),), settings) if answer.status == 0 else None


def _round_trip(original: Sources, there: Sources | None) -> Comparison | None:
    if there is None or evaluation(original).refused:
        return None
    comparison = compare(original, there)
    back = None if comparison.faults else _converted(there, "ccd")
    return compare(original, back) if back else comparison


def through_ccd(model: Model, seed: str) -> Comparison | None:
    return _round_trip(model.sources(), _converted(model.sources(), "ccd"))


def through_xml(model: Model, seed: str) -> Comparison | None:
    sources = model.without("theorem").sources()
    return _round_trip(sources, _converted(sources, "xml"))


def through_galileo(model: Model, seed: str) -> Comparison | None:
    """A Galileo file has one top event and no mission time, so the model must have one time to give it."""
    tops = [measure.label for measure in model.stating("measure") if measure.terms[0].head == "P"]
    presents = [statement.terms[0] for statement in model.statements if statement.label == model.time]
    if not tops or not presents or model.stating("import"):
        return None
    sources = model.without("theorem").sources()
    top = Random(seed).choice(tops)
    return _round_trip(sources, _converted(sources, "dft", "--event", top, settings=(f"mission_time={presents[0]}",)))
