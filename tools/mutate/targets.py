"""Which modules are mutated unless others are named."""

import ast
from pathlib import Path

PACKAGE = "ccdproof"


def trusted_modules(root: Path) -> list[Path]:
    modules = sorted((root / PACKAGE).rglob("*.py"))
    return [path for path in modules if "Trusted" in (ast.get_docstring(ast.parse(path.read_bytes())) or "")]
