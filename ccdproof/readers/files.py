"""Files to a model, whatever their formats, following imports."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Mapping, Sequence
from functools import partial
from typing import TYPE_CHECKING, NamedTuple

from ccdproof.core.model import Model
from ccdproof.core.places import InputError, Place, Source, suggestion
from ccdproof.core.terms import Term
from ccdproof.core.walk import room_to_recurse
from ccdproof.readers.builder import Builder, Setting, Truth
from ccdproof.readers.ccd.scope import BUILT_IN, Scope
from ccdproof.readers.context import FRAMES
from ccdproof.readers.tables.values import Unreadable
from ccdproof.readers.text import decode, read_bytes, real_path, source_of

if TYPE_CHECKING:
    from ccdproof.readers.tables.sources import TableFile

LIBRARY_PREFIX = "ccdproof:"
MAX_IMPORT_DEPTH = 100
_MOST_HINTS = 50
_TABLES = (".csv", ".tsv", ".xlsx", ".xlsm", ".xls", ".ods")
_LIBRARY = os.path.join(os.path.dirname(os.path.dirname(__file__)), "library")
Settings = Mapping[str, Setting]


class Reading(NamedTuple):
    """How to read. With `keeps_switches`, a model of XML files alone keeps its house events as they are."""

    settings: Settings
    truth: Truth
    keeps_switches: bool = False

    def files(self, groups: Iterable[Sequence[str]], *, strict: bool = True) -> list[Model]:
        """A model from each group. Unless `strict`, a setting that none has a use for is let pass."""
        builders = []
        for paths in groups:
            keeps_switches = self.keeps_switches and all(_suffix(path) == ".xml" for path in paths)
            builders.append(self._built(partial(_Loader.read_main, paths=paths), keeps_switches))
        if strict:
            _report_unused(self.settings, builders)
        return [builder.finish() for builder in builders]

    def text(self, text: str, name: str) -> Model:
        builder = self._built(lambda loader: loader.read_ccd(source_of(name, text), is_main=True), False)
        _report_unused(self.settings, [builder])
        return builder.finish()

    def _built(self, read: Callable[[_Loader], object], keeps_switches: bool, mission: Term | None = None) -> Builder:
        builder = Builder(self.settings, self.truth, keeps_switches=keeps_switches, mission_time=mission)
        with room_to_recurse(FRAMES):
            read(_Loader(builder))
        needed = builder.needed_mission and builder.needed_mission[0]
        # A file that has no use for the mission time must not set it for a later one that has.
        return builder if needed in (None, builder.default_mission) else self._built(read, keeps_switches, needed)


def settings_in(path: str) -> dict[str, Setting]:
    """The values that a table of rates gives."""
    from ccdproof.readers.tables.rates import read_rates
    from ccdproof.readers.tables.sources import TableFile

    return {**read_rates(TableFile(path, read_bytes(path)), path)}


def model_files(paths: Sequence[str]) -> list[list[str]]:
    """A group for each `.ccd` file named or found in a folder, and one for all the XML files named."""
    xml = [path for path in paths if _suffix(path) == ".xml" and not os.path.isdir(path)]
    files = {real_path(file): file for path in paths if path not in xml for file in files_under(path)}
    return [[file] for file in files.values()] + ([xml] if xml else [])


def _report_unused(settings: Settings, builders: Sequence[Builder]) -> None:
    """A table may serve many models, so a row of it gets only a warning, unless none of its rows is used."""
    settable = {name for builder in builders for name in builder.settable}
    rows = {name: value for name, value in settings.items() if not isinstance(value, str)}
    unused = [name for name in settings if name not in settable and not isinstance(settings[name], Unreadable)]
    for position, name in enumerate(unused):
        hint = suggestion(name, settable) if position < _MOST_HINTS else ""
        message = f"there is no parameter or component '{name}' to set{hint}"
        if name not in rows or settable.isdisjoint(rows):
            raise InputError(message, rows[name].place if name in rows else Place(Source("--set", name), 0))
        builders[0].warn(rows[name].place, f"this row is not used: {message}")


def _suffix(path: str) -> str:
    return os.path.splitext(path)[1].lower()


def files_under(path: str, suffix: str = ".ccd") -> list[str]:
    if not os.path.isdir(path):
        return [path]
    found = []
    for folder, subfolders, files in os.walk(path):
        subfolders[:] = sorted(name for name in subfolders if not name.startswith("."))
        found += [os.path.join(folder, f) for f in sorted(files) if _suffix(f) == suffix and f[0] != "."]
    if not found:
        raise InputError(f"there is no {suffix} file in the folder '{path}'")
    return found


class _Loader:
    """Reads each file once, so that two imports of it share its components."""

    def __init__(self, builder: Builder) -> None:
        self.builder = builder
        self._scopes: dict[str, Scope] = {}
        self._open: dict[str, str] = {}
        self._tables: dict[str, TableFile] = {}

    def _source(self, path: str, wanted_at: Place | None) -> Source:
        data = read_bytes(path, wanted_at)
        in_library = os.path.dirname(path) == _LIBRARY
        name = LIBRARY_PREFIX + os.path.basename(path).removesuffix(".ccd") if in_library else path
        self.builder.model.files[name] = data
        return decode(name, data)

    def read_main(self, paths: Sequence[str]) -> None:
        xml = [path for path in paths if _suffix(path) == ".xml"]
        if xml:
            self._read(xml, None)
        for path in paths:
            if path not in xml:
                self._read([path], None)

    def _read(self, paths: Sequence[str], wanted_at: Place | None) -> Scope:
        """The definitions of one file, or of the XML files that make up one model."""
        by_key = {real_path(path): path for path in paths}
        key, path = next(iter(by_key.items()))
        if key in self._open:
            cycle = [*list(self._open.values())[list(self._open).index(key) :], path]
            raise InputError(f"import cycle: {' -> '.join(cycle)}", wanted_at)
        if len(self._open) >= MAX_IMPORT_DEPTH:
            raise InputError(f"imports are nested too deeply: the limit is {MAX_IMPORT_DEPTH}", wanted_at)
        if key not in self._scopes:
            self._open[key] = path
            before = set(self.builder.model.diagrams)
            if _suffix(path) in _TABLES:
                scope = self._read_table(path, wanted_at)
            else:
                scope = self._parse([self._source(path, wanted_at) for path in by_key.values()], wanted_at is None)
            self._scopes.update(dict.fromkeys(by_key, scope))
            if wanted_at:
                self.builder.model.imported |= set(self.builder.model.diagrams) - before
            del self._open[key]
        return self._scopes[key]

    def _parse(self, sources: list[Source], is_main: bool) -> Scope:
        scope = Scope(BUILT_IN)
        if _suffix(sources[0].name) == ".xml" or sources[0].text.lstrip().startswith("<"):
            from ccdproof.readers.mef.read import read_mef

            read_mef(sources, self.builder, scope, self._source)
            return scope
        if _suffix(sources[0].name) == ".dft":
            from ccdproof.readers.galileo import read_galileo

            read_galileo(sources[0], self.builder, scope)
            return scope
        return self.read_ccd(sources[0], is_main)

    def _table_at(self, path: str, wanted_at: Place | None) -> TableFile:
        from ccdproof.readers.tables.sources import TableFile

        if path not in self._tables:
            self.builder.model.files[path] = read_bytes(path, wanted_at)
            self._tables[path] = TableFile(path, self.builder.model.files[path])
        return self._tables[path]

    def table(self, name: str, place: Place) -> TableFile:
        return self._table_at(self._resolve(name, place), place)

    def _read_table(self, path: str, wanted_at: Place | None) -> Scope:
        from ccdproof.readers.table_values import define_rows
        from ccdproof.readers.tables.rates import read_rates

        folder = os.path.join(os.path.dirname(wanted_at.source.name), "") if wanted_at else ""
        scope = Scope(BUILT_IN)
        define_rows(read_rates(self._table_at(path, wanted_at), path.removeprefix(folder)), self.builder, scope)
        return scope

    def read_ccd(self, source: Source, is_main: bool) -> Scope:
        from ccdproof.readers.ccd.statements import FileReader

        scope = Scope(BUILT_IN)
        reader = FileReader(source, self.builder, self)
        try:
            reader.read(scope)
        except InputError:
            from ccdproof.readers.other_formats import refuse_another_format

            refuse_another_format(source)
            raise
        if is_main:
            self.builder.model.theorems += reader.theorems.values()
        return scope

    def import_into(self, names: Sequence[str], place: Place, scope: Scope) -> None:
        paths = [self._resolve(name, place) for name in names]
        if len(paths) > 1 and any(_suffix(path) != ".xml" for path in paths):
            raise InputError("only the XML files of one model can share an import", place)
        imported = self._read(paths, place)
        scope.unreadable |= imported.unreadable
        for name, entry in imported.entries.items():
            known = scope.entries.get(name)
            if known is None:
                scope.entries[name] = entry
            elif known is not entry:
                raise InputError(f"this import defines '{name}', which is already defined at {known.place}", place)

    @staticmethod
    def _resolve(name: str, place: Place) -> str:
        if "\0" in name:
            raise InputError("a file name cannot hold a null character", place)
        if not name.startswith(LIBRARY_PREFIX):
            return os.path.join(os.path.dirname(place.source.name), name.replace("\\", "/"))
        known = [LIBRARY_PREFIX + file.removesuffix(".ccd") for file in os.listdir(_LIBRARY)]
        if name not in known:
            raise InputError(f"there is no library '{name}'{suggestion(name, known)}", place)
        return os.path.join(_LIBRARY, name.removeprefix(LIBRARY_PREFIX) + ".ccd")
