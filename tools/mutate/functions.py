"""Watches and replaces the package's functions inside a running process."""

import gc
import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from pathlib import Path
from types import CodeType, FrameType, FunctionType

from tools.mutate.messages import Function
from tools.mutate.targets import PACKAGE


class Functions:
    """Those that are loaded when this is made."""

    def __init__(self, root: Path) -> None:
        self._root = root
        self._prefix = f"{root / PACKAGE}/"
        self._loaded: dict[tuple[str, str], list[FunctionType]] = defaultdict(list)
        for item in gc.get_objects():
            if type(item) is FunctionType:
                self._loaded[item.__code__.co_filename, item.__code__.co_qualname].append(item)

    def reload(self, function: Function) -> None:
        """Swaps the code inside the function object, so that every reference to it sees the change."""
        file = self._root / function.path
        module = compile(file.read_bytes(), file, "exec", dont_inherit=True)
        by_line = {code.co_firstlineno: code for code in _inside(module) if code.co_qualname == function.name}
        for loaded in self._loaded[str(file), function.name]:
            loaded.__code__ = by_line[loaded.__code__.co_firstlineno]

    def trace(self, report: Callable[[Function], None]) -> None:
        """Reports the first call of each function from now on, here and in processes forked from here."""
        seen = set()

        def on_call(frame: FrameType, _event: str, _argument: object) -> None:
            code = frame.f_code
            if code.co_filename.startswith(self._prefix) and id(code) not in seen:
                seen.add(id(code))
                path = Path(code.co_filename).relative_to(self._root).as_posix()
                report(Function(path, code.co_qualname.partition(".<locals>")[0]))

        sys.settrace(on_call)


def _inside(code: CodeType) -> Iterator[CodeType]:
    for constant in code.co_consts:
        if isinstance(constant, CodeType):
            yield constant
            yield from _inside(constant)
