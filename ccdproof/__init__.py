"""Proofs, counterexamples and certified numbers for cause-consequence diagrams.

The names in `__all__`, and the module `ccdproof.claims`, are the public interface. Everything else
in the package may change between releases.
"""

from __future__ import annotations

from ccdproof.core.version import VERSION

TYPE_CHECKING = False  # importing `typing` for it would slow the start of every process
__version__ = VERSION
__all__ = [
    "Certificate",
    "Counterexample",
    "Estimate",
    "InputError",
    "LimitError",
    "Outcome",
    "Result",
    "Results",
    "check_claim",
    "check_file",
    "check_text",
    "evaluate",
]

if TYPE_CHECKING:
    from ccdproof.api import Result, Results, check_claim, check_file, check_text, evaluate
    from ccdproof.core.errors import LimitError
    from ccdproof.core.places import InputError
    from ccdproof.core.results import Counterexample, Estimate, Outcome
    from ccdproof.findings import Certificate
else:

    def __getattr__(name: str) -> object:
        # The command line and the pytest plugin import this package too, and must not pay for the rest.
        if name not in __all__:
            raise AttributeError(f"module 'ccdproof' has no attribute '{name}'")
        from ccdproof import api

        return getattr(api, name)

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]
