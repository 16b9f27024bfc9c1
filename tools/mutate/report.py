"""The table of counts."""

from collections.abc import Container

from tools.mutate.mutants import Key
from tools.mutate.trials import Outcome

_COLUMNS = ("mutants", "killed", "explained", "unexplained", "capped")


def table(outcomes: list[Outcome], explained: Container[Key]) -> str:
    """A survivor is `capped` if there were more tests that might have killed it."""
    groups: dict[str, list[Outcome]] = {}
    for outcome in outcomes:
        groups.setdefault(outcome.mutant.path, []).append(outcome)
    groups["all"] = outcomes
    rows = {"module": _COLUMNS, **{name: _counts(group, explained) for name, group in groups.items()}}
    width = max(map(len, rows))
    return "\n".join(name.ljust(width) + "".join(f"{cell:>13}" for cell in cells) for name, cells in rows.items())


def _counts(outcomes: list[Outcome], explained: Container[Key]) -> tuple[int, ...]:
    survivors = [outcome for outcome in outcomes if not outcome.killer]
    with_reason = sum(outcome.mutant.key in explained for outcome in survivors)
    capped = sum(outcome.capped for outcome in survivors)
    return len(outcomes), len(outcomes) - len(survivors), with_reason, len(survivors) - with_reason, capped
