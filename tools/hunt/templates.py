"""Reads the grammar's templates, which are Python expressions so that Python can parse them."""

from __future__ import annotations

import ast
from fractions import Fraction
from functools import cache

from tools.hunt.syntax import Apply, Each, Term

_OPERATORS: dict[type[ast.AST], str] = {
    ast.Add: "+",
    ast.Sub: "-",
    ast.Mult: "*",
    ast.Div: "/",
    ast.Eq: "==",
    ast.NotEq: "!=",
    ast.Lt: "<",
    ast.LtE: "<=",
    ast.Gt: ">",
    ast.GtE: ">=",
    ast.And: "and",
    ast.Or: "or",
}
_ARROWS = {"implies": "=>", "iff": "<=>"}  # Python has no operators for these


@cache
def parse(template: str) -> Term:
    return _term(ast.parse(template, mode="eval").body)


def _term(node: ast.expr) -> Term:
    match node:
        case ast.Constant(value):
            return Fraction(str(value))
        case ast.Name(name):
            return name
        case ast.Call(ast.Name("P"), [ast.BinOp(event, ast.BitOr(), condition)]):
            return _apply("|", event, condition)
        case ast.Call(ast.Name(function), arguments):
            return _apply(_ARROWS.get(function, function), *arguments)
        case ast.BinOp(left, operator, right) | ast.Compare(left, [operator], [right]):
            return _apply(_OPERATORS[type(operator)], left, right)
        case ast.BoolOp(connective, operands):
            return _apply(_OPERATORS[type(connective)], *operands)
        case ast.UnaryOp(ast.Not(), operand):
            return _apply("not", operand)
        case ast.IfExp(condition, then, otherwise):
            return _apply("if", condition, then, otherwise)
        case ast.List(elements):
            return _apply("list", *elements)
        case ast.GeneratorExp(body, loops) | ast.ListComp(body, loops):
            return Each(_term(body), tuple((ast.unparse(loop.target), _term(loop.iter)) for loop in loops))
    raise ValueError(f"not a template: {ast.unparse(node)}")


def _apply(operator: str, *operands: ast.expr) -> Apply:
    return Apply(operator, tuple(map(_term, operands)))
