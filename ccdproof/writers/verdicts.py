"""Verdicts, counterexamples and comparisons as text."""

from __future__ import annotations

from collections import Counter
from collections.abc import Mapping, Sequence
from fractions import Fraction

from ccdproof.core.results import Binding, Counterexample
from ccdproof.core.units import for_people
from ccdproof.findings import Comparison, Finding
from ccdproof.reals.interval import Interval
from ccdproof.reals.numerals import parse_decimal
from ccdproof.writers.plain import aligned, bounds, figure, listed, painted, table
from ccdproof.writers.printable import printable

_MOST_ROWS = 32
_LONGEST_PLAIN = 7


def status(finding: Finding) -> str:
    """A few words beside the verdict."""
    words = []
    if finding.expect and finding.verdict != "unknown":
        words.append("as expected" if finding.ok else f"but expected {finding.expect}")
    elif finding.bound is not None:
        words.append(finding.extent.up_to(finding.bound))
        words += ["but a strict check needs a proof"] if finding.is_open else []
    if finding.certificate and finding.certificate.status == "checked":
        words.append("checked by Coq" + " for all lengths" * (finding.bound is not None))
    return ", ".join(words)


def why_uncertified(finding: Finding) -> str:
    return finding.certificate.reason if finding.certificate else ""


def colour_of(finding: Finding) -> str:
    return "green" if finding.ok else "yellow" if finding.is_open else "red"


def binding_text(binding: Binding) -> str:
    if isinstance(binding, str):
        return binding
    hidden = len(binding) - _MOST_ROWS
    items = [*map(binding_text, binding[:_MOST_ROWS]), *[f"and {hidden:,} more (see --json)"] * (hidden > 0)]
    return f"[{', '.join(items)}]"


def assignments(example: Counterexample) -> list[str]:
    """A given event is bound to itself, which goes without saying."""
    return [f"{name} = {binding_text(value)}" for name, value in example.bindings.items() if value != name]


def space_table(example: Counterexample) -> list[tuple[str, str]]:
    """With a heading; empty where the probabilities do not matter."""
    if example.outcomes is not None:
        rows = [("what occurs", "probability"), *((listed(o.occurs), o.weight) for o in example.outcomes)]
    elif example.probabilities and example.witness is None:
        rows = [("independent event", "probability"), *example.probabilities.items()]
    else:
        return []
    hidden = len(rows) - 1 - _MOST_ROWS
    return [*rows[: _MOST_ROWS + 1], (f"and {hidden:,} more (see --json)", "")] if hidden > 0 else rows


def conclusions(example: Counterexample, unit: Fraction = Fraction(0)) -> list[str]:
    lines = []
    if example.witness is not None:
        lines.append(f"the claim fails in the outcome where {_occurring(example.witness)}")
    if example.sides:
        lines.append("left side = {}, right side = {}".format(*_sides(example.sides, unit)))
    if not example.exact:
        lines.append("the decimals stand for irrational values")
    return lines


def _sides(sides: tuple[str, str], power: Fraction) -> list[str]:
    """With a decimal beside each, unless both are easy to compare as they are."""
    factor, unit = for_people(power)
    if not unit and not (any("/" in side for side in sides) and any(len(side) > _LONGEST_PLAIN for side in sides)):
        return list(sides)
    values = [Fraction(side) if "/" in side else parse_decimal(side) for side in sides]
    digits = next((n for n in range(6, 21) if len({figure(value, n) for value in values}) == len(set(values))), 6)
    beside = [f"{figure(value * factor, digits)} {unit}".strip() for value in values]
    return [f"{side} ({text})" if unit or "/" in side else side for side, text in zip(sides, beside, strict=True)]


def _occurring(names: Sequence[str]) -> str:
    return f"only {listed(names)} occur{'s' * (len(names) == 1)}" if names else "nothing occurs"


def details(finding: Finding, *, explain: bool = False, with_example: bool = True) -> list[str]:
    lines = [finding.reason] if finding.reason else []
    if with_example and (example := finding.counterexample):
        lines += [", ".join(assignments(example))] if assignments(example) else []
        lines += table(space_table(example)) + conclusions(example, finding.unit)
    lines += [f"warning: {warning}" for warning in finding.warnings]
    if why_uncertified(finding):
        lines.append(f"no certificate: {why_uncertified(finding)}")
    if explain:
        lines += [f"how: {step}" for step in finding.method]
        lines += [f"not needed: assume {text}" for text in finding.unneeded or ()]
    return [printable(line) for line in lines]


def summary(findings: Sequence[Finding]) -> str:
    kinds = Counter(f"{f.verdict} as expected" if f.expect and f.ok else f.verdict for f in findings)
    counts = listed((f"{count} {kind}" for kind, count in kinds.items()), "nothing to check")
    statuses = [finding.certificate.status for finding in findings if finding.certificate]
    return f"{counts}; Coq checked {statuses.count('checked')} of {len(statuses)}" if statuses else counts


def nothing_to_check(file: str) -> str:
    return f"{file}: nothing to check, since it has no theorem and no diagram of its own"


def findings_text(findings: Sequence[Finding], *, explain: bool = False, colour: bool = False) -> str:
    """Of many results, only those that are not as expected show their counterexamples, unless `explain`."""
    several_files = len({finding.file for finding in findings}) > 1
    lines: list[str] = []
    file = None
    for finding, (name, verdict) in zip(findings, aligned([(f.name, f.verdict) for f in findings]), strict=True):
        if several_files and finding.file != file:
            lines += [*[""] * bool(lines), painted(printable(file := finding.file), "bold", colour)]
        lines.append(f"{name}  {painted(verdict, colour_of(finding), colour)}  {status(finding)}".rstrip())
        with_example = explain or not several_files or not finding.ok
        lines += [f"    {line}" for line in details(finding, explain=explain, with_example=with_example)]
    return "\n".join([*lines, *[""] * bool(lines), summary(findings)])


def agreement(finding: Finding, answers: Mapping[str, str]) -> dict[str, int]:
    """How the second solver's answers to a finding's queries compare with Z3's."""
    counts = dict.fromkeys(("agreed", "disagreed", "undecided"), 0)
    for query in finding.queries:
        answer = answers[query.text]
        counts["undecided" if answer == "unknown" else "agreed" if answer == query.answer else "disagreed"] += 1
    return counts


def cross_check_text(findings: Sequence[Finding], answers: Mapping[str, str]) -> str:
    total: Counter[str] = Counter()
    lines = []
    for finding in findings:
        counts = agreement(finding, answers)
        total.update(counts)
        lines += [f"    {printable(finding.name)}: {n} {kind}" for kind, n in counts.items() if n and kind != "agreed"]
    head = f"cvc5: {total['agreed']} agreed, {total['disagreed']} disagreed, {total['undecided']} undecided"
    return "\n".join([head, *lines])


def _probability_text(span: Interval | None) -> str:
    if span is None:
        return "(absent)"
    return figure(span.middle, 12) if span.has_digits(12) else f"[{', '.join(bounds(*span, 12))}]"


def comparison_text(comparison: Comparison, *, colour: bool = False) -> str:
    words = {"proved": "same", "refuted": "differs"}
    findings = comparison.findings
    rows = [(f.name, words.get(f.verdict, f.verdict)) for f in findings]
    rows += [(name, "added") for name in comparison.added] + [(name, "removed") for name in comparison.removed]
    lines = []
    for index, (name, word) in enumerate(aligned(rows)):
        finding = findings[index] if index < len(findings) else None
        lines.append(f"{name}  {painted(word.rstrip(), colour_of(finding) if finding else 'red', colour)}")
        if finding and finding.counterexample and finding.counterexample.witness is not None:
            lines.append(printable(f"    with {listed(finding.counterexample.witness)} failed, {finding.reason}"))
        elif finding and finding.reason:
            lines.append(printable(f"    {finding.reason}"))
    if comparison.changed:
        changes = [(name, *map(_probability_text, spans)) for name, spans in comparison.changed.items()]
        lines += ["", *table([("changed probability", "old", "new"), *changes])]
    return "\n".join(lines)
