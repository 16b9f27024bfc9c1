"""Terms as `.ccd` expressions that read back as the same thing."""

from __future__ import annotations

from collections.abc import Sequence
from fractions import Fraction

from ccdproof.core.build import columns
from ccdproof.core.lifetimes import exponential_of
from ccdproof.core.model import Call
from ccdproof.core.names import quoted, symbol_text
from ccdproof.core.terms import CLAIM, EVENT, NUMBER, Op, Term, number
from ccdproof.core.walk import fold, postorder
from ccdproof.reals.numerals import literal_text

_IF, _SAME, _OR, _AND, _NOT, _COMPARE, _SUM, PRODUCT, _MINUS, _POWER, _ATOM = range(11)
_INFIX = {Op.OR: (" or ", _OR), Op.AND: (" and ", _AND), Op.ADD: (" + ", _SUM), Op.MUL: (" * ", PRODUCT)}
_BINARY = {Op.EQ: "==", Op.LT: "<", Op.LE: "<="}
_CALLS = {
    Op.AND: "all",
    Op.OR: "any",
    Op.ADD: "sum",
    Op.MUL: "prod",
    Op.MIN: "min",
    Op.MAX: "max",
    Op.ABS: "abs",
    Op.P: "P",
    Op.INDEPENDENT: "independent",
    Op.LEN: "len",
    Op.BOX: "box",
    Op.ATLEAST: "atleast",
    Op.EXACTLY: "exactly",
    Op.ZIP: "zip",
    Op.RANGE: "range",
    Op.BINOMIAL: "binomial",
    Op.FACTORIAL: "factorial",
}
_NAMED_BY_VALUE = (Op.FUNCTION, Op.DYNAMIC, Op.SUMMARY, Op.LAW)
_HALF = number(Fraction(1, 2))
Text = tuple[str, int]  # and how tightly it binds


def excerpt(term: Term, width: int = 120) -> str:
    """The term for a message, with its parameters by name."""
    parameters = {part: part.value for part in postorder((term,)) if part.op is Op.PARAM}
    return Notation(parameters, width).text(term)


def built_ins_of(term: Term) -> set[str]:
    """The built-in names that writing this one node may use."""
    if term.op in _NAMED_BY_VALUE:
        return {_function_name(term)}
    if term.op is Op.POW and term.args[1] is _HALF:
        return {"sqrt"}
    if term.op is Op.VOTE:
        return {"atleast", "exactly"}
    if (term.type == EVENT and term.op is Op.CONST) or term.op is Op.EMPTY:
        return {"always", "never"}
    return {_CALLS[term.op]} if term.op in _CALLS and not _is_infix(term) else set()


def _function_name(term: Term) -> str:
    if term.op not in _NAMED_BY_VALUE:
        return _CALLS[term.op]
    return str(term.value.word if term.op is Op.LAW else term.value)


def _is_infix(term: Term) -> bool:
    return term.op in _INFIX and len(term.args) > 1 and not any(arg.type.depth for arg in term.args)


class Notation:
    """`names` gives the terms that are written as a name.

    With `width`, the text is for people only: a longer part loses its middle, since a term that shares
    its parts can be too large to write out at all.
    """

    def __init__(self, names: dict[Term, str], width: int | None = None) -> None:
        self.calls: dict[Term, Call] = {}  # terms that are written as a call
        self.names = names
        self._width = width

    def text(self, term: Term) -> str:
        return fold(term, self._shortened, {}, self.children)[0]

    def _shortened(self, term: Term, parts: list[Text]) -> Text:
        text, level = self._visit(term, parts)
        if self._width and len(text) > self._width:
            text = f"{text[: self._width // 2]} ... {text[-self._width // 4 :]}"
        return text, level

    def _name(self, term: Term) -> str:
        if term in self.names:
            return quoted(self.names[term])
        if term.op is Op.VAR:
            return symbol_text(term)
        if term.op is Op.COLUMN:
            written, serial = term.args[0].value
            return quoted(written.split(", ")[term.value]) if self._width else f"_{serial}_{term.value}"
        written, serial = term.value
        return quoted(written) if self._width else f"_{serial}"  # as written, it could hide another name

    def children(self, term: Term) -> Sequence[Term]:
        if term in self.names:
            return ()
        if term in self.calls:
            return self.calls[term].args
        if (
            term.op is Op.EMPTY
            and term.args[0].op is Op.VOTE
            and (term.args[0].value, len(term.args[0].args)) == ((1, 1), 2)
        ):
            return term.args[0].args
        if term.op is Op.ADD and _is_infix(term) and not self._exponential(term):
            return [arg.args[0] if arg.op is Op.NEG and index else arg for index, arg in enumerate(term.args)]
        return self._exponential(term) or term.args

    def _exponential(self, term: Term) -> tuple[Term, Term] | None:
        """People read the law's name sooner than its formula. A reader would check its arguments too."""
        return exponential_of(term) if self._width else None

    def _visit(self, term: Term, parts: list[Text]) -> Text:
        def operand(index: int, level: int) -> str:
            return parts[index][0] if parts[index][1] >= level else f"({parts[index][0]})"

        op, every = term.op, ", ".join(text for text, _ in parts)
        if term in self.names or op in (Op.VAR, Op.BOUND, Op.COLUMN):
            return self._name(term), _ATOM
        if term in self.calls:
            return f"{self.calls[term].name}({every})", _ATOM
        if op is Op.ENCLOSED:
            return term.value.text, _ATOM
        if op is Op.CONST:
            return _constant(term)
        if self._exponential(term):
            return f"exponential({every})", _ATOM
        if _is_infix(term):
            symbol, level = _INFIX[op]
            signs = [" - " if op is Op.ADD and arg.op is Op.NEG else symbol for arg in term.args[1:]]
            return operand(0, level + 1) + "".join(s + operand(i, level + 1) for i, s in enumerate(signs, 1)), level
        if op is Op.EMPTY or (op is Op.EQ and term.args[0].type == CLAIM):
            return f"{operand(0, _OR)} <=> {operand(1, _OR) if parts[1:] else 'never'}", _SAME
        if op in _BINARY and term.value:
            return f"{operand(1, _SUM)} {_BINARY[op].replace('<', '>')} {operand(0, _SUM)}", _COMPARE
        if op in _BINARY:
            return f"{operand(0, _SUM)} {_BINARY[op]} {operand(1, _SUM)}", _COMPARE
        match op:
            case Op.NOT:
                return f"not {operand(0, _COMPARE)}", _NOT
            case Op.NEG:
                return f"-{operand(0, _POWER)}", _MINUS
            case Op.DIV:
                return f"{operand(0, PRODUCT)} / {operand(1, _MINUS)}", PRODUCT
            case Op.POW if term.args[1] is _HALF:
                return f"sqrt({parts[0][0]})", _ATOM
            case Op.POW:
                return f"{operand(0, _ATOM)}**{operand(1, _ATOM)}", _POWER
            case Op.IF:
                return f"if {parts[0][0]} then {operand(1, _SAME)} else {parts[2][0]}", _IF
            case Op.LIST:
                return f"[{every}]", _ATOM
            case Op.MAP:
                element, source, _ = term.args
                names = ", ".join(map(self._name, columns(element, source))) if source.op is Op.ZIP else parts[0][0]
                clause = f"for {names} in {operand(1, _ATOM)}"
                return (
                    f"[_ {clause} for _ in {operand(2, _ATOM)}]" if term.value else f"[{parts[2][0]} {clause}]"
                ), _ATOM
            case Op.WHOLE | Op.BESIDE:
                return parts[0]
            case Op.ITEM | Op.SLICE:
                return f"{operand(0, _ATOM)}[{':'.join(text for text, _ in parts[1:])}]", _ATOM
            case Op.VOTE:
                return _vote(term.value[0], term.value[1], len(parts), every)
        return f"{_function_name(term)}({every})", _ATOM


def _constant(term: Term) -> Text:
    if term.type == NUMBER:
        text = literal_text(term.value)
        return text, PRODUCT if "/" in text else _MINUS if term.value < 0 else _ATOM
    if term.type == CLAIM:
        return ("0 == 0" if term.value else "0 == 1"), _COMPARE
    return {True: "always", False: "never"}.get(term.value, term.value), _ATOM


def _vote(fewest: int, most: int, size: int, events: str) -> Text:
    if most in (size, fewest):
        return f"{'atleast' if most == size else 'exactly'}({fewest}, {events})", _ATOM
    capped = f"not atleast({most + 1}, {events})"
    return (f"atleast({fewest}, {events}) and {capped}", _AND) if fewest else (capped, _NOT)
