"""The small changes that can be made to one node of a syntax tree."""

import ast
import copy
from collections.abc import Iterator
from typing import TypeVar

T = TypeVar("T")
Node = ast.expr | ast.stmt
_LARGEST_SMALL_INTEGER = 10


def _both_ways(*pairs: tuple[T, T]) -> dict[T, T]:
    return dict(pairs) | {second: first for first, second in pairs}


_OPERATORS: dict[type[ast.AST], type[ast.AST]] = _both_ways(
    (ast.Lt, ast.LtE),
    (ast.Gt, ast.GtE),
    (ast.Eq, ast.NotEq),
    (ast.Is, ast.IsNot),
    (ast.In, ast.NotIn),
    (ast.Add, ast.Sub),
    (ast.Mult, ast.Div),
    (ast.And, ast.Or),
)
_NAMES = _both_ways(
    ("min", "max"),
    ("any", "all"),
    ("ZERO", "ONE"),
    ("TRUE", "FALSE"),
    ("ALWAYS", "NEVER"),
    ("TRUE_LITERAL", "FALSE_LITERAL"),
    ("le", "lt"),
    ("all_of", "any_of"),
)
_ATTRIBUTES = _NAMES | _both_ways(("low", "high"))


def replacements(node: Node) -> Iterator[Node]:
    match node:
        case ast.Compare(ops=operators):
            for index, operator in enumerate(operators):
                yield _changed(node, ops=[*operators[:index], _OPERATORS[type(operator)](), *operators[index + 1 :]])
        case ast.BinOp() | ast.BoolOp() | ast.AugAssign() if type(node.op) in _OPERATORS:
            yield _changed(node, op=_OPERATORS[type(node.op)]())
        case ast.UnaryOp(op=ast.Not() | ast.USub()):
            yield node.operand
        case ast.Constant(value=bool(value)):
            yield ast.Constant(not value)
        case ast.Constant(value=int(value)) if value <= _LARGEST_SMALL_INTEGER:
            # Downwards, since a smaller factor is what breaks an error bound.
            yield ast.Constant(value - 1 if value else 1)
        case ast.Name(ctx=ast.Load()) if node.id in _NAMES:
            yield _changed(node, id=_NAMES[node.id])
        case ast.Attribute(ctx=ast.Load()) if node.attr in _ATTRIBUTES:
            yield _changed(node, attr=_ATTRIBUTES[node.attr])


def _changed(node: Node, **fields: object) -> Node:
    changed = copy.copy(node)
    vars(changed).update(fields)
    return changed
