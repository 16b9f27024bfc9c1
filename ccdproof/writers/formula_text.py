"""Closed forms as text or LaTeX."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sympy import Symbol
from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ccdproof.analysis.formulas import Formula
from ccdproof.core.names import quoted
from ccdproof.writers.printable import printable

Events = Mapping[Any, str]  # whose probabilities some symbols are
_LATEX = {
    **{character: f"\\{character}" for character in "#$%&_{}"},
    "\\": r"\textbackslash{}",
    "^": r"\textasciicircum{}",
    "~": r"\textasciitilde{}",
}


class _PositiveFirst:
    """Prints 1 - p q, where SymPy would print -p q + 1."""

    def _as_ordered_terms(self, expression: Any, order: Any = None) -> list[Any]:
        terms = expression.as_ordered_terms()
        return sorted(terms, key=lambda term: (term.could_extract_minus_sign(), not term.is_Number))


class _Text(_PositiveFirst, StrPrinter):  # type: ignore[misc]
    def __init__(self, events: Events) -> None:
        super().__init__()
        self._events = events

    def _print_Symbol(self, symbol: Any) -> str:
        return f"P({quoted(self._events[symbol])})" if symbol in self._events else quoted(symbol.name)

    def _print_Exp1(self, _constant: Any) -> str:
        return "exp(1)"  # a parameter may be named E


class _Latex(_PositiveFirst, LatexPrinter):  # type: ignore[misc]
    pass


def _latex_name(name: str) -> str:
    if len(name) == 1 and name.isascii() and name.isalpha():
        return name
    return r"\text{" + "".join(_LATEX.get(character, character) for character in printable(name)) + "}"


def _written(expression: Any, events: Events, latex: bool) -> str:
    if not latex:
        return printable(_Text(events).doprint(expression))
    names = {
        symbol: f"P({_latex_name(events[symbol])})" if symbol in events else _latex_name(symbol.name)
        for symbol in expression.free_symbols
    }
    return str(_Latex({"symbol_names": names, "mul_symbol": r"\,"}).doprint(expression))


def formulas_text(formulas: Mapping[str, Formula], *, latex: bool) -> str:
    """The subsystems that the formulas use are defined once, at the end."""
    events = {symbol: event for formula in formulas.values() for symbol, event in formula.events.items()}

    def equation(symbol: Any, expression: Any) -> str:
        text = f"{_written(symbol, events, latex)} = {_written(expression, events, latex)}"
        return rf"\[ {text} \]" if latex else text

    where = {part: value for formula in formulas.values() for part, value in formula.where.items()}
    lines = [equation(Symbol(name), formula.expression) for name, formula in formulas.items()]
    return "\n".join(lines + ["where"] * bool(where) + [equation(part, value) for part, value in where.items()])


def formulas_json(formulas: Mapping[str, Formula]) -> dict[str, Any]:
    def both(expression: Any, events: Events) -> dict[str, str]:
        return {"text": _written(expression, events, False), "latex": _written(expression, events, True)}

    return {
        name: {**both(expression, events), "where": {part.name: both(value, events) for part, value in where.items()}}
        for name, (expression, where, events) in formulas.items()
    }
