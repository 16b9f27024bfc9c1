"""Writes a file, or a folder of them, whole or not at all."""

from __future__ import annotations

import contextlib
import os
from collections.abc import Callable, Iterable, Iterator, Mapping

from ccdproof.core.places import InputError
from ccdproof.workers.endings import uninterrupted

IsOurs = Callable[[str, str], bool]  # whether ccdproof wrote the file that has this name and this text
_MOST_NAMED = 5


def unwritable(what: str, error: OSError) -> InputError:
    return InputError(f"cannot write {what}: {(error.strerror or str(error)).lower()}")


def encoded(text: str) -> bytes:
    return text.encode("utf-8", "backslashreplace")


def write_file(path: str, text: str) -> None:
    data = encoded(text)
    target = os.path.realpath(path)
    draft = _draft_in(os.path.dirname(target))
    try:
        if os.path.exists(path) and not os.path.isfile(path):  # a pipe or a device cannot be replaced
            with open(path, "wb") as stream:
                stream.write(data)
            return
        with open(draft, "xb") as file:
            file.write(data)
            with contextlib.suppress(FileNotFoundError):
                os.chmod(draft, os.stat(target).st_mode)
        os.replace(draft, target)
    except OSError as error:
        raise unwritable(f"'{path}'", error) from None
    finally:
        with uninterrupted(), contextlib.suppress(OSError):
            os.unlink(draft)


def text_in(path: str) -> str | None:
    """None unless it is a plain file of UTF-8, as all that we write are. Git may have changed its line ends."""
    try:
        if os.path.islink(path) or not os.path.isfile(path):
            return None
        with open(path, encoding="utf-8") as file:
            return file.read()
    except (OSError, ValueError):
        return None


def require_folder(path: str, names: Iterable[str], is_ours: IsOurs) -> None:
    """Fails as `write_folder` would, so that no work is lost on it, and changes nothing."""
    _refuse_others(path, names, is_ours)
    with _draft_folder(path):
        pass


def write_folder(path: str, files: Mapping[str, str], is_ours: IsOurs, earlier: Iterable[str] = ()) -> None:
    """Replaces only files of ours, and removes those among `earlier`. Nothing changes until all are written."""
    _refuse_others(path, files, is_ours)
    stale = [name for name in earlier if name not in files and _is_own(path, name, is_ours)]
    with _draft_folder(path) as draft:
        for name, text in files.items():
            with open(os.path.join(draft, name), "xb") as file:
                file.write(encoded(text))
        with uninterrupted():
            for name in stale:  # first, since a new name may differ from one of these only in case
                os.unlink(os.path.join(path, name))
            for name in files:
                os.replace(os.path.join(draft, name), os.path.join(path, name))


def _is_own(folder: str, name: str, is_ours: IsOurs) -> bool:
    text = text_in(os.path.join(folder, name))
    return text is not None and is_ours(name, text)


def _refuse_others(path: str, names: Iterable[str], is_ours: IsOurs) -> None:
    others = [name for name in names if os.path.lexists(os.path.join(path, name)) and not _is_own(path, name, is_ours)]
    if others:
        shown = ", ".join(f"'{name}'" for name in others[:_MOST_NAMED])
        rest = f" and {len(others) - _MOST_NAMED} more" if len(others) > _MOST_NAMED else ""
        raise InputError(
            f"cannot write to the folder '{path}': that would replace {shown}{rest}, which ccdproof did not write"
            f" or which changed since; move {'them' if others[1:] else 'it'} away, or name another folder"
        )


def _draft_in(folder: str) -> str:
    """A process number would not do: threads share one, and containers repeat them."""
    return os.path.join(folder, f".ccdproof-{os.urandom(8).hex()}.tmp")


@contextlib.contextmanager
def _draft_folder(path: str) -> Iterator[str]:
    """The folders that had to be made for it go too, unless they have been filled."""
    import shutil

    target = os.path.realpath(path)
    missing, draft = _missing_folders(target), _draft_in(target)
    try:
        os.makedirs(draft)
        yield draft
    except OSError as error:
        raise unwritable(f"to the folder '{path}'", error) from None
    finally:
        with uninterrupted():
            shutil.rmtree(draft, ignore_errors=True)
            for folder in missing:
                with contextlib.suppress(OSError):
                    os.rmdir(folder)


def _missing_folders(path: str) -> list[str]:
    """The innermost first."""
    return (
        []
        if os.path.lexists(path) or path == os.path.dirname(path)
        else [path, *_missing_folders(os.path.dirname(path))]
    )
