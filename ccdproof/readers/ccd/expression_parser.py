"""The grammar of expressions, by precedence climbing."""

from __future__ import annotations

import itertools
import re
from collections.abc import Callable
from typing import TypeVar

from ccdproof.core.names import KEYWORDS
from ccdproof.core.places import InputError, Place, Source
from ccdproof.readers.ccd.lexer import Token, tokenize
from ccdproof.readers.ccd.syntax import Expr, Name
from ccdproof.readers.context import MAX_NESTING

T = TypeVar("T")
COMPARISONS = ("==", "!=", "<", "<=", ">", ">=")
_PRECEDENCE = {
    "=>": 1,
    "<=>": 2,
    "or": 3,
    "and": 4,
    **dict.fromkeys(COMPARISONS, 6),
    "+": 7,
    "-": 7,
    "*": 8,
    "/": 8,
    "**": 10,
}
_NOT, _MINUS = 5, 9
_DECIMAL_COMMA = re.compile(r"(?<![\w.])([0-9]+),([0-9]+)(?![0-9.])")


def decimal_comma(source: Source, start: int, end: int) -> InputError | None:
    """The error for a decimal comma in this stretch of text, if there seems to be one."""
    match = _DECIMAL_COMMA.search(source.text, start, end)
    if match is None:
        return None
    message = f"'{match[0]}' has a decimal comma; write {match[1]}.{match[2]}"
    if len(match[2]) == 3 and match[1][0] != "0":
        message += f", or {match[1]}{match[2]} if it separates thousands"
    return InputError(message, Place(source, match.end(1)))


class ExpressionParser:
    def __init__(self, source: Source) -> None:
        self.source = source
        self._tokens = tokenize(source)
        self._index = 0
        self._nesting = 0
        self.token = self._tokens[0]

    @property
    def previous(self) -> Token:
        return self._tokens[max(self._index - 1, 0)]

    @property
    def following(self) -> Token:
        return self._tokens[min(self._index + 1, len(self._tokens) - 1)]

    def advance(self) -> Token:
        token = self.token
        if token.kind != "end":
            self._index += 1
            self.token = self._tokens[self._index]
        return token

    def accept(self, kind: str) -> bool:
        return self.token.kind == kind and bool(self.advance())

    def expect(self, kind: str, wanted: str = "") -> Token:
        if self.token.kind != kind:
            raise self.unexpected(wanted or f"'{kind}'")
        return self.advance()

    def name(self, wanted: str = "a name") -> Name:
        if self.token.kind in KEYWORDS:
            raise self.error(f"expected {wanted}, but '{self.token.text}' is a keyword")
        token = self.expect("name", wanted)
        return Name(token.text, token.start)

    def separated(self, item: Callable[[], T]) -> tuple[T, ...]:
        items = [item()]
        while self.accept(","):
            items.append(item())
        return tuple(items)

    def text_since(self, start: int) -> str:
        return self.source.text[start : self.previous.end]

    def error(self, message: str, at: int | None = None) -> InputError:
        if at is None:
            at = self.previous.end if self.token.kind == "end" and self._index else self.token.start
        return InputError(message, Place(self.source, at))

    def unexpected(self, wanted: str, hint: str = "") -> InputError:
        if self.token.kind == "~":
            return self.error("'~' is not an operator; write 'not'. It gives a distribution only to a 'param'")
        token = self.token
        if token.kind in (",", "number"):
            start = self._tokens[max(self._index - (1 if token.kind == "," else 2), 0)].start
            if comma := decimal_comma(self.source, start, self.following.end):
                return comma
        after_value = self.previous.kind in ("name", "number", ")", "]", "yes", "no", "skip")
        if token.kind == "=" and after_value:
            return self.error("'=' only defines a name; write '==' to compare")
        if token.kind == "|":
            return self.error("'|' stands only in P(A | B); write 'or' for a union")
        found = "the end of the file" if token.kind == "end" else f"'{token.text[:40]}'"
        return self.error(f"expected {wanted}, found {found}{hint}")

    def expression(self, loosest: int = 0) -> Expr:
        """An expression whose operators bind at least as tightly as `loosest`."""
        self._nesting += 1
        if self._nesting > MAX_NESTING:
            raise self.error(f"this is nested too deeply: the limit is {MAX_NESTING} levels")
        left = self._indexed(self._operand())
        while (level := _PRECEDENCE.get(self.token.kind, -1)) >= loosest:
            chain = [left]
            while _PRECEDENCE.get(self.token.kind) == level:
                operator = self.advance()
                chain.append(Expr("operator", operator.kind, (), operator.start))
                chain.append(self.expression(_MINUS if operator.kind == "**" else level + 1))
            left = Expr("chain", "", tuple(chain), left.at)
        self._nesting -= 1
        return left

    def _indexed(self, operand: Expr) -> Expr:
        """No statement starts with a bracket, so one that follows a value is an index or a slice."""
        for depth in itertools.count(self._nesting):
            if not self.accept("["):
                break
            if depth > MAX_NESTING:
                raise self.error(f"this is nested too deeply: the limit is {MAX_NESTING} levels")
            opener = self.previous
            missing = Expr("missing", "", (), opener.start)
            start = missing if self.token.kind == ":" else self.expression()
            if self.accept(":"):
                stop = missing if self.token.kind == "]" else self.expression()
                operand = Expr("slice", "", (operand, start, stop), operand.at)
            else:
                operand = Expr("item", "", (operand, start), operand.at)
            self._close("]", opener)
        return operand

    def _operand(self) -> Expr:
        token = self.token
        kind = token.kind
        if kind not in ("name", "number", "(", "[", "if", "not", "-", "yes", "no", "skip"):
            raise self.unexpected("an expression")
        self.advance()
        if kind == "name":
            if self.accept("("):
                return Expr("call", token.text, self.arguments(token.text == "P"), token.start)
            return Expr("name", token.text, (), token.start)
        if kind == "number":
            return self._number(token)
        if kind == "(":
            inner = self._element()
            self._close(")", token)
            return inner
        if kind == "[":
            return self._list(token)
        if kind == "if":
            return self._conditional(token)
        if kind in ("not", "-"):
            return Expr(kind, "", (self.expression(_NOT if kind == "not" else _MINUS),), token.start)
        return Expr("choice", kind, (), token.start)

    def _number(self, token: Token) -> Expr:
        # Nobody writes 05 as a list element, so `[0,05]` can be caught although it would parse.
        if token.text[0] == "0" and token.text[1:2].isdigit():
            before = self._tokens[max(self._index - 3, 0)].start
            if comma := decimal_comma(self.source, before, token.end):
                raise comma
        return Expr("number", token.text, (), token.start)

    def _close(self, closer: str, opener: Token) -> None:
        if not self.accept(closer):
            line = Place(self.source, opener.start).line
            raise self.unexpected(f"'{closer}' to close the '{opener.text}' on line {line}")

    def arguments(self, conditional: bool = False) -> tuple[Expr, ...]:
        """What follows an opening parenthesis. `P(A | B)` gets a `|` operator between its arguments."""
        opener = self.previous
        items = self._elements(")", self._element)
        if conditional and len(items) == 1 and self.token.kind == "|":
            items += [Expr("operator", "|", (), self.advance().start), self.expression()]
        self._close(")", opener)
        return tuple(items)

    def _list(self, opener: Token) -> Expr:
        items = self._elements("]", self.expression)
        if len(items) == 1 and self.token.kind == "for":
            result = self._comprehension(items[0])
        else:
            result = Expr("list", "", tuple(items), opener.start)
        self._close("]", opener)
        return result

    def _elements(self, closer: str, element: Callable[[], Expr]) -> list[Expr]:
        items = []
        while self.token.kind != closer:
            items.append(element())
            if not self.accept(","):
                break
        return items

    def _element(self) -> Expr:
        body = self.expression()
        return self._comprehension(body) if self.token.kind == "for" else body

    def _comprehension(self, body: Expr) -> Expr:
        clauses: list[tuple[tuple[Name, ...], Expr]] = []
        while self.accept("for"):
            if len(clauses) + self._nesting > MAX_NESTING:
                raise self.error(f"this is nested too deeply: the limit is {MAX_NESTING} levels")
            names = self.separated(lambda: self.name("a name for the element"))
            self.expect("in")
            clauses.append((names, self.expression()))
        if self.token.kind == "if":
            raise self.error("a comprehension has no filter; put an 'if ... then ... else' in its body")
        for position, (names, source) in enumerate(reversed(clauses)):
            variables = (Expr("name", name.text, (), name.at) for name in names)
            body = Expr("joined" if position else "for", "", (source, body, *variables), body.at)
        return body

    def _conditional(self, keyword: Token) -> Expr:
        parts = []
        while True:
            parts.append(self.expression())
            self.expect("then")
            parts.append(self.expression())
            self.expect("else", "'else' (every 'if' needs one)")
            if not self.accept("if"):
                return Expr("if", "", (*parts, self.expression()), keyword.start)
