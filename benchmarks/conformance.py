"""`eval` against the published values of public data sets. Usage: python -m benchmarks.conformance FOLDER

FOLDER holds `aralia/`, `pwr/` and `dft/`, each with its models and an `expected.json`: a top event's probability,
or each sequence's, or its least and greatest, or null for a file that must be refused.
"""

from __future__ import annotations

import json
import math
import sys
from pathlib import Path

import ccdproof

# Storm's value with its symmetry reduction off, where that differs; see docs/dynamic.md.
_WITHOUT_SYMMETRIES = {"ftpp_standard": [0.019218576424930495] * 2}
_TOLERANCES = {"aralia": 5e-6, "pwr": 1e-9}  # six significant digits, rounded; and nine


def _agrees(file: Path, expected: float | dict[str, float] | None, tolerance: float) -> bool:
    try:
        values = {name: float(found.value or 0) for name, found in ccdproof.evaluate(file).items()}
    except ccdproof.InputError as error:
        return expected is None and error.line is not None
    if not isinstance(expected, dict):
        return expected is not None and [math.isclose(v, expected, rel_tol=tolerance) for v in values.values()] == [
            True
        ]
    by_sequence = {name.rpartition(".")[2]: value for name, value in values.items()}
    return all(math.isclose(by_sequence.get(name, -1), value, rel_tol=tolerance) for name, value in expected.items())


def _has_the_range(file: Path, expected: list[float]) -> bool:
    (found,) = ccdproof.evaluate(file).values()
    ends = zip((found.lower, found.upper), expected, strict=True)
    return all(end is not None and math.isclose(end, value, rel_tol=1e-6) for end, value in ends)


def main(folder: Path) -> int:
    outcomes = []
    for name, tolerance in _TOLERANCES.items():
        for stem, expected in json.loads((folder / name / "expected.json").read_text()).items():
            outcomes.append(_agrees(folder / name / f"{stem}.xml", expected, tolerance))
            if not outcomes[-1]:
                print(f"{name}/{stem} does not give what is expected")
    for stem, ends in (json.loads((folder / "dft" / "expected.json").read_text()) | _WITHOUT_SYMMETRIES).items():
        outcomes.append(_has_the_range(folder / "dft" / f"{stem}.dft", ends))
        if not outcomes[-1]:
            print(f"dft/{stem} does not give what is expected")
    print(f"conformance: {sum(outcomes)} passed, {outcomes.count(False)} failed")
    return 0 if all(outcomes) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1])) if len(sys.argv) == 2 else __doc__)
