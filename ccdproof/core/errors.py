"""What can go wrong, other than the input."""


class LimitError(Exception):
    """The work needs more time, memory or digits than it may have."""


class InternalError(Exception):
    """Two parts of ccdproof that check each other disagree. This is a bug, never a verdict."""


class SystemFailure(OSError):
    """The system let the work down: a full disk, say. This is no verdict, and no fault of the input."""


class UndefinedError(ArithmeticError):
    """An expression has no value: a division by zero, say."""
