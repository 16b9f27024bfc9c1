"""A long path against its product form, from file to verdict. Usage: python -m benchmarks.scale"""

from __future__ import annotations

import json
import sys
import tempfile
from pathlib import Path

from benchmarks.measure import CCDPROOF, Run, run, target

WIDTH = 10
REPEATS = 3


def path_theorem(boxes: int, *, wrong: bool = False) -> str:
    """Boxes on OR and AND gates in turn, with both exits. If `wrong`, one factor is for the other exit."""
    lines, exits, factors = [], [], []
    for box in range(boxes):
        names = ", ".join(f"c{box}_{index}" for index in range(WIDTH))
        is_or, works = box % 2 == 0, box % 4 < 2
        lines += [f"component {names}", f"let F{box} = [{names}]"]
        exits.append(f"box({'yes' if works else 'no'}, {'any' if is_or else 'all'}(F{box}))")
        product = f"prod({'1 - ' * is_or}P(f) for f in F{box})"
        factors.append(product if (is_or == works) != (wrong and box == boxes // 2) else f"(1 - {product})")
    return "\n".join([*lines, f"theorem long_path {{ show P(path({', '.join(exits)})) == {' * '.join(factors)} }}"])


def _check(folder: str, boxes: int, verdict: str) -> Run:
    file = Path(folder, "path.ccd")
    file.write_text(path_theorem(boxes, wrong=verdict == "refuted"))
    result = run([*CCDPROOF, "check", "--json", str(file)], REPEATS)
    if json.loads(result.output)["results"][0]["verdict"] != verdict:
        sys.exit(f"the path of {boxes} boxes was not {verdict}")
    print(f"{boxes * WIDTH:6,} events, {verdict:7}  {result.seconds:5.2f} s  {result.megabytes:4.0f} MB")
    return result


def main() -> int:
    baseline = run([sys.executable, "-m", "benchmarks.baseline", "14"], REPEATS)
    if baseline.status:
        sys.exit("the baseline did not prove its claim")
    print(f"{14:6} events, baseline {baseline.seconds:5.2f} s  {baseline.megabytes:4.0f} MB")
    met = []
    with tempfile.TemporaryDirectory() as folder:
        for verdict in ("proved", "refuted"):
            small, large = (_check(folder, boxes, verdict) for boxes in (100, 1000))
            met += [
                target("  time, 1,000 boxes to 100", large.seconds / small.seconds, 15),
                target("  memory, 1,000 boxes to 100", large.megabytes / small.megabytes, 15),
                target("  time, 10,000 events to the baseline's 14", large.seconds / baseline.seconds, 4),
            ]
    return 0 if all(met) else 1


if __name__ == "__main__":
    sys.exit(main())
