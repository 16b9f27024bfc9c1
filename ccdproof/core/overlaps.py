"""Makes "two of these events occur" short, where most pairs exclude each other as a diagram's rows do.

Two events that say different things of one subject never occur together. So the events are sorted by what they say of
it, and one that says nothing goes with each group. Any two that can occur together stay together in some group.
"""

from __future__ import annotations

import itertools
from collections import Counter
from collections.abc import Hashable, Sequence

from ccdproof.core import build
from ccdproof.core.support import States
from ccdproof.core.terms import EVENT, Op, Term

_FEWEST_TO_SORT = 32
_SORTINGS_FOR_EACH_EVENT = 200
_Says = dict[Hashable, Hashable]


def shortened(event: Term, states_of: States) -> Term:
    """The same set of outcomes."""
    if event.op is not Op.VOTE or event.value != (2, len(event.args)) or len(event.args) < _FEWEST_TO_SORT:
        return event
    says = {part: _what_it_says(part, states_of) for part in event.args}
    pending: list[Sequence[Term]] = [event.args]
    left, work = [], _SORTINGS_FOR_EACH_EVENT * len(event.args)
    while pending:
        group = pending.pop()
        work -= len(group)
        if len(group) > 1:
            parts = _sorted(group, says) if work > 0 else []
            pending += parts
            left += [] if parts else [build.vote(2, len(group), group)]
    return build.any_of(left, EVENT)


def _what_it_says(event: Term, states_of: States) -> _Says:
    """What holds wherever it occurs: that another event does or does not, or which state a component is in."""
    says: _Says = {}
    for part in (event, *event.args) if event.op is Op.AND else (event,):
        says[part.args[0] if part.op is Op.NOT else part] = part.op is not Op.NOT
        if states := states_of(part):
            says[states] = part
    return says


def _sorted(group: Sequence[Term], says: dict[Term, _Says]) -> list[Sequence[Term]]:
    """By the subject that most of them speak of and differ on; nothing if there is none."""
    answers = Counter(itertools.chain.from_iterable(says[event].items() for event in group))
    disputed = {subject for subject, count in Counter(subject for subject, _ in answers).items() if count > 1}
    speakers: Counter[Hashable] = Counter()
    for (subject, _), count in answers.items():
        speakers[subject] += count * (subject in disputed)
    if not disputed:
        return []
    subject, by_answer = speakers.most_common(1)[0][0], dict[Hashable, list[Term]]()
    for event in group:
        by_answer.setdefault(says[event].get(subject), []).append(event)
    silent = by_answer.pop(None, [])
    return [alike + silent for alike in by_answer.values()]
