"""Reads the reasons why some mutants need not be killed."""

import tomllib
from pathlib import Path

from tools.mutate.mutants import Key

SURVIVORS = Path("tools/mutate/survivors.toml")


def explanations(root: Path) -> dict[Key, str]:
    file = root / SURVIVORS
    functions = tomllib.loads(file.read_text(encoding="utf-8")) if file.exists() else {}
    return {
        Key(function, entry["original"], entry["mutated"]): entry["reason"]
        for function, entries in functions.items()
        for entry in entries
    }
