"""A temporary copy of the checkout, which is the only place where a mutant is ever written."""

import compileall
import contextlib
import importlib.util
import shutil
import tempfile
from collections.abc import Iterator
from pathlib import Path

from tools.mutate.mutants import Mutant

_LEFT_OUT = shutil.ignore_patterns(".git", ".venv", ".*_cache", ".hypothesis", "__pycache__", "build", "dist")


@contextlib.contextmanager
def temporary_copy(root: Path) -> Iterator[Path]:
    """The folder around the copy is free for scratch files."""
    with tempfile.TemporaryDirectory(prefix="mutate-") as scratch:
        copy = Path(scratch).resolve() / "checkout"
        shutil.copytree(root, copy, ignore=_LEFT_OUT)
        compileall.compile_dir(copy, quiet=2)
        yield copy


@contextlib.contextmanager
def mutated(copy: Path, mutant: Mutant) -> Iterator[None]:
    module = copy / mutant.path
    source = module.read_bytes()
    # Bytecode is checked by size and whole seconds only, so it could hide the change.
    Path(importlib.util.cache_from_source(str(module))).unlink(missing_ok=True)
    module.write_bytes(mutant.applied_to(source))
    try:
        yield
    finally:
        module.write_bytes(source)
