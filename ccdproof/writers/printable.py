"""Makes users' text safe to print."""


def printable(text: str) -> str:
    """Users' text without control characters, which a terminal would obey and XML would refuse."""
    if text.isprintable():
        return text
    return "".join(c if c.isprintable() or c == "\n" else " " if c.isspace() else "\ufffd" for c in text)
