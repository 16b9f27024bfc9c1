"""The token without which no proof and no verdict can be made. `make lint` keeps it inside the kernel."""

from ccdproof.core.errors import InternalError

SEAL = object()


def require(condition: object, what: str) -> None:
    """A rule's side condition. If it fails the prover has a bug, and the verdict is `unknown`."""
    if not condition:
        raise InternalError(f"the kernel refused a step: {what}")
