"""Closed forms as text or LaTeX."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from sympy.printing.latex import LatexPrinter
from sympy.printing.str import StrPrinter

from ccdproof.analysis.formulas import Formula
from ccdproof.core.names import symbol_text
from ccdproof.writers.printable import printable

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
    def _print_Symbol(self, symbol: Any) -> str:
        return symbol_text(symbol.name)

    def _print_Exp1(self, _constant: Any) -> str:
        return "exp(1)"  # a parameter may be named E


class _Latex(_PositiveFirst, LatexPrinter):  # type: ignore[misc]
    pass


def _latex_name(name: str) -> str:
    if name.startswith("P("):
        return f"P({_latex_name(name[2:-1])})"
    if len(name) == 1 and name.isascii() and name.isalpha():
        return name
    return r"\text{" + "".join(_LATEX.get(character, character) for character in printable(name)) + "}"


def _written(expression: Any, latex: bool) -> str:
    if latex:
        names = {symbol: _latex_name(symbol.name) for symbol in expression.free_symbols}
        return str(_Latex({"symbol_names": names, "mul_symbol": r"\,"}).doprint(expression))
    return printable(_Text().doprint(expression))


def formulas_text(formulas: Mapping[str, Formula], *, latex: bool) -> str:
    """The subsystems that the formulas use are defined once, at the end."""

    def equation(name: str, expression: Any) -> str:
        body = _written(expression, latex)
        return rf"\[ {_latex_name(name)} = {body} \]" if latex else f"{printable(symbol_text(name))} = {body}"

    where = {part: value for formula in formulas.values() for part, value in formula.where.items()}
    lines = [equation(name, formula.expression) for name, formula in formulas.items()]
    return "\n".join(lines + ["where"] * bool(where) + [equation(name, value) for name, value in where.items()])


def formulas_json(formulas: Mapping[str, Formula]) -> dict[str, Any]:
    def both(expression: Any) -> dict[str, str]:
        return {"text": _written(expression, False), "latex": _written(expression, True)}

    return {
        name: {**both(formula.expression), "where": {part: both(value) for part, value in formula.where.items()}}
        for name, formula in formulas.items()
    }
