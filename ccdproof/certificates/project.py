"""The files of a Coq project: the library, and one for each result."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import NamedTuple

from ccdproof.certificates.names import comment, identifier

# Each needs only those before it.
LIBRARY = (
    *("Definitions.v", "Laws.v", "Indices.v", "Enclosures.v", "Arithmetic.v", "Independence.v"),
    *("Formulas.v", "Normalise.v", "Factoring.v", "Tactics.v", "Finite.v"),
    "Rules.v",
)
FOR_CERTIFICATES = LIBRARY[:-1]  # no certificate needs the last
LOAD_PATH = ("-Q", ".", "CCD")


class Draft(NamedTuple):
    """`scripts` each try to prove the statement, or its negation. `obstacle` says why there is none."""

    statement: str
    scripts: Sequence[str] = ()
    obstacle: str = ""

    def with_proof(self, script: str) -> str:
        return f"{self.statement}\n{script}\n\nPrint Assumptions certificate.\n"

    def without_proof(self, reason: str) -> str:
        return f"{self.statement}\n{comment(f'No certificate: {reason}.')}\n"


def library() -> dict[str, str]:
    return {name: (Path(__file__).parent / "coq" / name).read_text("utf-8") for name in LIBRARY}


def project_file(certified: Iterable[str]) -> str:
    return "\n".join([" ".join(LOAD_PATH), *LIBRARY, *certified]) + "\n"


class _Stems(set[str]):
    """Some file systems ignore case."""

    def __contains__(self, stem: object) -> bool:
        return super().__contains__(str(stem).lower())


def file_names(results: Iterable[str]) -> list[str]:
    taken = _Stems(name.removesuffix(".v").lower() for name in LIBRARY)
    names = []
    for result in results:
        stem = identifier(result, taken)
        taken.add(stem.lower())
        names.append(f"{stem}.v")
    return names
