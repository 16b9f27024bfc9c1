"""`eval` against Storm on dynamic fault trees, whole processes. Usage: python -m benchmarks.storm FOLDER

FOLDER holds `dft/`, with its models and an `expected.json` that names them. `stormpy` must be installed.
"""

import json
import sys
from pathlib import Path

from benchmarks.measure import CCDPROOF, run, target

REPEATS = 2
_STORM = """
import sys, stormpy, stormpy.dft as dft
tree, environment = dft.prepare_for_analysis(dft.load_dft_galileo_file(sys.argv[1])), dft.DftEnvironment()
environment.analysis_environment.use_modularisation = True
wanted = stormpy.parse_properties('Pmin=? [F<=1 "failed"]; Pmax=? [F<=1 "failed"]')
print(dft.analyze_dft(tree, wanted, environment=environment))
"""


def main(folder: Path) -> int:
    pairs = {}
    for name in json.loads((folder / "expected.json").read_text()):
        file = str(folder / f"{name}.dft")
        ours, theirs = (
            run([*CCDPROOF, "eval", "--json", file], REPEATS),
            run([sys.executable, "-c", _STORM, file], REPEATS),
        )
        if ours.status or theirs.status:
            sys.exit(f"{'eval' if ours.status else 'Storm'} failed on {file}")
        pairs[name] = ours.seconds, theirs.seconds
    own, storm = (sum(pair[side] for pair in pairs.values()) for side in (0, 1))
    print(f"ccdproof is the quicker on {sum(a < b for a, b in pairs.values())} of {len(pairs)} trees")
    return 0 if target(f"total time, {own:.1f} s to {storm:.1f} s", own / storm, 1) else 1


if __name__ == "__main__":
    sys.exit(main(Path(sys.argv[1]) / "dft") if len(sys.argv) == 2 else __doc__)
