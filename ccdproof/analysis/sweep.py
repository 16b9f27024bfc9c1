"""A model evaluated at several values of one parameter."""

from __future__ import annotations

from collections.abc import Callable, Sequence

from ccdproof.analysis.evaluation import evaluate
from ccdproof.core import build
from ccdproof.core.model import Measure, Study
from ccdproof.core.places import InputError
from ccdproof.core.results import Estimate, Evaluation
from ccdproof.core.terms import EVENT, declared
from ccdproof.quantify.estimates import estimate
from ccdproof.workers import current

MOST_POINTS = 10_000


def sweep_values(text: str) -> list[str]:
    """The expressions that `FROM:TO:COUNT` or `A,B,...` stands for."""
    if ":" not in text:
        values, depth = [""], 0
        for character in text:
            depth += (character in "([") - (character in ")]")
            if character == "," and not depth:
                values.append("")
            else:
                values[-1] += character
        return values
    *ends, count = text.split(":")
    if len(ends) != 2 or not count.strip().isdecimal() or len(count) > 9 or not 2 <= int(count) <= MOST_POINTS:
        raise InputError(f"--sweep takes NAME=FROM:TO:COUNT, with a count from 2 to {MOST_POINTS:,}, or NAME=A,B,...")
    steps = int(count) - 1
    inner = (f"(({ends[0]}) * {steps - step} + ({ends[1]}) * {step}) / {steps}" for step in range(1, steps))
    return [ends[0], *inner, ends[1]]


def sweep(
    load: Callable[[dict[str, str]], Study], name: str, values: Sequence[str]
) -> list[tuple[Estimate, Evaluation]]:
    """`load` reads the model again for each value, so that every one is checked as `--set` would check it."""
    points = []
    for index, value in enumerate(values, 1):
        current.report(f"point {index} of {len(values)}")
        model = load({name: value})
        if name not in model.parameters and declared(name, EVENT) not in model.components:
            raise InputError(f"'{name}' is not a number, so it cannot be swept")
        term = model.parameters.get(name) or build.probability(declared(name, EVENT))
        points.append((estimate(model, {name: Measure(term)})[name], evaluate(model)))
    return points
