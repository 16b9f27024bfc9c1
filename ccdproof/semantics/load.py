"""Files to studies: each is read, and then given its meaning."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core.model import Model, Study
from ccdproof.core.terms import Term
from ccdproof.readers.files import Reading, Settings, files_under, model_files
from ccdproof.semantics.bind import bind, present_meanings


def load(paths: Sequence[str], settings: Settings | None = None, *, strict: bool = True) -> Study:
    """One study from all the files. Unless `strict`, a setting that it has no use for is let pass."""
    return bind(Reading(settings or {}, _truth).files([paths], strict=strict)[0])


def load_each(paths: Sequence[str], settings: Settings | None = None) -> list[Study]:
    """A study for each `.ccd` file named or found in a folder, and one for all the XML files named."""
    return list(map(bind, Reading(settings or {}, _truth).files(model_files(paths))))


def load_pair(old: str, new: str, settings: Settings | None = None) -> list[Study]:
    """Two studies. A folder stands for the XML files in it."""
    groups = [files_under(path, ".xml") for path in (old, new)]
    return list(map(bind, Reading(settings or {}, _truth).files(groups)))


def load_text(text: str, name: str = "<text>", settings: Settings | None = None) -> Study:
    """A study from `.ccd` text. Imports are relative to the folder of `name`."""
    return bind(Reading(settings or {}, _truth).text(text, name))


def load_to_convert(paths: Sequence[str], settings: Settings) -> Study:
    """An Open-PSA model keeps its house events as they are, so only a writer can take it."""
    return bind(Reading(settings, _truth, keeps_switches=True).files([paths])[0])


def _truth(model: Model, claim: Term) -> bool | None:
    """The paths of an Open-PSA event tree can depend on its parameters, so its reader must ask."""
    meanings = present_meanings(model)
    return meanings.truth_over_ranges(meanings.settled(claim))
