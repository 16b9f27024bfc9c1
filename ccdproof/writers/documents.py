"""Results as JSON. Keys may be added to these objects, but never removed or changed."""

from __future__ import annotations

import json
import math
import sys
from collections.abc import Mapping, Sequence
from fractions import Fraction
from typing import TYPE_CHECKING, Any

from ccdproof.core.results import (
    Counterexample,
    CutSets,
    Estimate,
    Evaluation,
    Importance,
    Sampled,
    Spread,
    frequency_of,
    scaled,
)
from ccdproof.core.units import HOURS, unit_name
from ccdproof.reals.interval import Interval
from ccdproof.writers.tables import covers

if TYPE_CHECKING:  # `eval` starts without them
    from ccdproof.findings import Comparison, Finding

FORMAT = 1
Json = dict[str, Any]


def document(**content: object) -> str:
    return json.dumps({"format": FORMAT, **content}, indent=1, allow_nan=False)


def nearest(value: Fraction | None) -> float | None:
    return None if value is None or abs(value) > sys.float_info.max else float(value)


def _outwards(value: Fraction | None, direction: int) -> float | None:
    """A float beyond the value, both as its bits and as its shortest decimal text say."""
    rounded = nearest(value)
    while value is not None and rounded is not None and math.isfinite(rounded):
        if all((Fraction(form) - value) * direction >= 0 for form in (rounded, repr(rounded))):
            return rounded
        rounded = math.nextafter(rounded, direction * math.inf)
    return None


def enclosure_json(lower: Fraction | None, upper: Fraction | None) -> Json:
    return {"lower": _outwards(lower, -1), "upper": _outwards(upper, 1)}


def estimate_json(estimate: Estimate) -> Json:
    return {"value": nearest(estimate.value), **enclosure_json(estimate.lower, estimate.upper), "tight": estimate.tight}


def _with_unit(estimate: Estimate, power: Fraction | None) -> Json:
    """The value stays in hours."""
    found = estimate_json(estimate) | ({"unit": unit_name(power)} if power else {})
    return found | ({"per_year": nearest(scaled(estimate, HOURS["year"]).value)} if power == -1 else {})


def evaluation_json(evaluation: Evaluation) -> Json:
    paths = {
        name: [
            {"choices": cells, "consequence": consequence, **estimate_json(p)} for cells, consequence, p in table.rows
        ]
        for name, table in evaluation.paths.items()
    }
    values = {name: _with_unit(value, evaluation.units.get(name)) for name, value in evaluation.values.items()}
    for name, frequency in evaluation.frequencies.items():
        values[name]["frequency"] = _with_unit(frequency, evaluation.units.get(frequency_of(name)))
    return {"values": values, "paths": paths, "warnings": list(evaluation.notes)}


def _counterexample_json(example: Counterexample) -> Json:
    found: Json = {"bindings": example.bindings}
    if example.outcomes is not None:
        found["outcomes"] = [{"occurs": list(outcome.occurs), "weight": outcome.weight} for outcome in example.outcomes]
    else:
        found["probabilities"] = example.probabilities
    if example.witness is not None:
        found["witness"] = list(example.witness)
    if example.sides:
        found["left"], found["right"] = example.sides
    return found if example.exact else {**found, "exact": False}


def finding_json(finding: Finding) -> Json:
    optional = {
        "bound": finding.bound,
        "integers": [-finding.bound, finding.bound] if finding.bound and finding.extent.has_integers else None,
        "expect": finding.expect,
        "reason": finding.reason or None,
        "counterexample": finding.counterexample and _counterexample_json(finding.counterexample),
        "method": None if finding.unneeded is None else list(finding.method),
        "unneeded": None if finding.unneeded is None else list(finding.unneeded),
        "certificate": finding.certificate and {k: v for k, v in finding.certificate._asdict().items() if v},
        "file": finding.file or None,
        "line": finding.line or None,
    }
    required = {"name": finding.name, "verdict": finding.verdict, "ok": finding.ok, "warnings": list(finding.warnings)}
    return required | {key: value for key, value in optional.items() if value is not None}


def comparison_json(comparison: Comparison) -> Json:
    def span(value: Interval | None) -> Json | None:
        return value and {"value": nearest(value.middle) if value.has_digits(15) else None, **enclosure_json(*value)}

    return {
        "results": [finding_json(finding) for finding in comparison.findings],
        "added": comparison.added,
        "removed": comparison.removed,
        "changed": {name: {"old": span(old), "new": span(new)} for name, (old, new) in comparison.changed.items()},
    }


def simulation_json(sampled: Mapping[str, Sampled], exact: Mapping[str, Estimate]) -> Json:
    return {
        name: {
            "estimate": nearest(s.value),
            **enclosure_json(s.lower, s.upper),
            "exact": nearest(exact[name].value),
            "inside": covers(s, exact[name]),
        }
        for name, s in sampled.items()
    }


def spread_json(spread: Spread, power: Fraction | None) -> Json:
    return {
        "mean": spread.mean,
        "sd": spread.sd,
        "standard_error": spread.standard_error,
        "quantiles": {str(level): value for level, value in spread.quantiles.items()},
        "quantile_intervals": {str(level): ends for level, ends in spread.errors.items()},
        **({"unit": unit_name(power)} if power else {}),
    }


def cut_sets_json(found: CutSets) -> Json:
    return {
        "kind": "minimal cut sets" if found.coherent else "prime implicants",
        "total": found.total,
        "max_order": found.max_order,
        "max_count": found.max_count,
        "sets": [{"failed": s.failed, "working": s.working, "probability": nearest(s.probability)} for s in found.sets],
        "warnings": found.notes,
        **({"cutoff": found.cutoff} if found.cutoff else {}),
        **({key: nearest(total) for key, total in found.totals._asdict().items()} if found.totals else {}),
    }


def importance_json(found: Importance) -> Json:
    def number(value: object) -> object:
        return nearest(value) if isinstance(value, Fraction) else "inf" if value == math.inf else value

    modes = {
        m.component: {key: number(value) for key, value in zip(m._fields[1:], m[1:], strict=True)} for m in found.modes
    }
    return {"probability": nearest(found.probability), "components": modes, "warnings": found.notes}


def query_stem(number: int, theorem: str) -> str:
    return f"{number:03}-" + "".join(c if c.isascii() and c.isalnum() else "_" for c in theorem)[:60]


def evidence_files(findings: Sequence[Finding]) -> dict[str, str]:
    """Each query as an SMT-LIB file, and an index that ties the files to their theorems."""
    files, index = {}, []
    for number, finding in enumerate(findings, 1):
        for position, query in enumerate(finding.queries, 1):
            name = f"{query_stem(number, finding.name)}-{position:03}.smt2"
            logic, _, body = query.text.partition("\n")
            files[name] = f"(set-info :smt-lib-version 2.6)\n{logic}\n(set-info :status {query.answer})\n{body}"
            index.append(
                {
                    "file": name,
                    "theorem": finding.name,
                    "source": finding.file,
                    "purpose": query.purpose,
                    "expected": query.answer,
                }
            )
    verdicts = [{"theorem": f.name, "source": f.file, "verdict": f.verdict, "method": f.method} for f in findings]
    return {**files, "index.json": document(queries=index, theorems=verdicts) + "\n"}
