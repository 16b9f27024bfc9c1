"""Which modules are mutated unless others are named."""

from pathlib import Path

from tools.trusted import ROOT, trusted

PACKAGE = "ccdproof"


def trusted_modules(root: Path) -> list[Path]:
    """Only ccdproof's own checkout has any."""
    return [path for paths in trusted().values() for path in paths] if root.samefile(ROOT) else []
