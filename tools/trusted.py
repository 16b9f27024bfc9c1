"""Which modules each kind of result trusts, read off the imports. Usage: python -m tools.trusted"""

from __future__ import annotations

from collections.abc import Iterable
from functools import cache
from pathlib import Path

import grimp

ROOT = Path(__file__).parent.parent
_INTERVAL_RULE = "ccdproof.kernel.intervals"
_CARRIERS = ("ccdproof.claims", "ccdproof.statements.revisions", "ccdproof.workers.worker")


@cache
def _graph() -> grimp.ImportGraph:
    return grimp.build_graph("ccdproof", exclude_type_checking_imports=True, cache_dir=None)


def _with_imports(*roots: str) -> set[str]:
    return set(roots).union(*map(_graph().find_upstream_modules, roots))


def _beside_the_prover(roots: Iterable[str]) -> set[str]:
    """The roots and all that they import, but for the prover, whose answers are checked, and what only it imports."""
    found, pending = set[str](), list(roots)
    while pending:
        if (module := pending.pop()) not in found and not module.startswith("ccdproof.prover"):
            found.add(module)
            pending += _graph().find_modules_directly_imported_by(module)
    return found


def trusted() -> dict[str, list[Path]]:
    """The first part is all that a proof by Z3 trusts. Each of the others holds what it adds to those before it."""
    kernel = _with_imports(*_graph().find_descendants("ccdproof.kernel") - {_INTERVAL_RULE}, "ccdproof.smt.z3_server")
    numbers = _with_imports(_INTERVAL_RULE, "ccdproof.quantify.estimates") - kernel
    evaluator = _with_imports("ccdproof.evaluator.counterexamples") - kernel - numbers
    parts = {"kernel": kernel, "numbers": numbers, "evaluator": evaluator}
    parts["meaning"] = _with_imports(*_graph().find_descendants("ccdproof.semantics")).difference(*parts.values())
    readers = {module for module in parts["meaning"] if module.split(".")[1] == "readers"}
    parts["meaning"] -= readers
    parts["readers"] = readers
    handing_on = (*_graph().find_descendants("ccdproof.checking"), *_CARRIERS)
    parts["questions"] = _beside_the_prover(handing_on).difference(*parts.values())
    return {part: sorted(map(_path, modules)) for part, modules in parts.items()}


def package() -> list[Path]:
    return sorted(map(_path, _graph().modules))


def lines_in(paths: list[Path]) -> int:
    """All of them: blank lines, imports and comments too."""
    return sum(len(path.read_bytes().splitlines()) for path in paths)


def _path(module: str) -> Path:
    path = ROOT.joinpath(*module.split("."))
    return path / "__init__.py" if path.is_dir() else path.with_suffix(".py")


if __name__ == "__main__":
    for name, files in trusted().items():
        print(f"{name}: {lines_in(files):,} lines")
        print(*(f"  {lines_in([file]):4}  {file.relative_to(ROOT)}" for file in files), sep="\n")
    print(f"the package: {lines_in(package()):,} lines")
