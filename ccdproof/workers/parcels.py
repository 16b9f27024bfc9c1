"""Pickles of values that hold terms. The terms go in a flat table, so depth is no limit and sharing is kept."""

from __future__ import annotations

import io
import pickle
from typing import Any

from ccdproof.core.terms import Identity, Op, Term, Type, make
from ccdproof.core.walk import postorder

_OPERATORS: list[Op] = [getattr(Op, name) for name in Op.__annotations__]


class _Packer(pickle.Pickler):
    def __init__(self, file: io.BytesIO) -> None:
        super().__init__(file, pickle.HIGHEST_PROTOCOL)
        self._rows: dict[Term, int] = {}
        self.table: list[tuple[int, Type, list[int], object, Identity | None]] = []

    def persistent_id(self, value: object) -> int | None:
        if not isinstance(value, Term):
            return None
        for term in postorder((value,), self._rows):
            self._rows[term] = len(self.table)
            rows = [self._rows[arg] for arg in term.args]
            self.table.append((int(term.op), term.type, rows, term.value, term.identity))
        return self._rows[value]


class _Unpacker(pickle.Unpickler):
    def __init__(self, file: io.BytesIO) -> None:
        self._terms: list[Term] = []
        for op, type_, args, value, identity in pickle.load(file):
            self._terms.append(make(_OPERATORS[op], type_, tuple([self._terms[row] for row in args]), value, identity))
        super().__init__(file)

    def persistent_load(self, row: int) -> Term:
        return self._terms[row]


def pack(value: object) -> bytes:
    body = io.BytesIO()
    packer = _Packer(body)
    packer.dump(value)
    return pickle.dumps(packer.table, pickle.HIGHEST_PROTOCOL) + body.getvalue()


def unpack(parcel: bytes) -> Any:
    return _Unpacker(io.BytesIO(parcel)).load()
