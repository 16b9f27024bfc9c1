"""Finds the mutants of a module, and names each in a way that outlasts a move to another line or file."""

import ast
import copy
from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

from tools.mutate.operators import Node, replacements

_Ancestors = tuple[ast.AST, ...]  # outermost first
_CONTEXTS = (ast.expr, ast.Assign, ast.AnnAssign, ast.AugAssign, ast.Return, ast.arguments)


class Key(NamedTuple):
    function: str
    original: str
    mutated: str

    def __str__(self) -> str:
        return f"{self.function}: {self.original}  ->  {self.mutated}"


@dataclass(frozen=True)
class Mutant:
    path: str  # from the root of the checkout
    key: Key
    in_function: bool  # if not, the change takes effect as the module is imported
    node: Node
    text: str  # what takes the node's place

    def __str__(self) -> str:
        return f"{self.path}:{self.node.lineno}: {self.key}"

    def applied_to(self, source: bytes) -> bytes:
        """The module's mutated source, with all else on the line where it was."""
        lines = source.splitlines(keepends=True)
        first, last = self.node.lineno - 1, (self.node.end_lineno or self.node.lineno) - 1
        text = self.text + "\n" * (last - first)
        if isinstance(self.node, ast.expr):
            text = f"({text})"
        before, after = lines[first][: self.node.col_offset], lines[last][self.node.end_col_offset :]
        return b"".join([*lines[:first], before, text.encode(), after, *lines[last + 1 :]])


def mutants_of(root: Path, module: Path) -> list[Mutant]:
    tree = ast.parse(module.read_bytes())
    path = module.relative_to(root).as_posix()
    origins = _origins(tree)
    changes = [(node, new, ancestors) for node, ancestors in _walk(tree, ()) for new in replacements(node)]
    keys = [_key(*change, wide=False) for change in changes]
    uses = Counter(keys)
    found = []
    for (node, new, ancestors), short_key in zip(changes, keys, strict=True):
        # The reason given for one mutant should not excuse another that looks like it.
        key = short_key if uses[short_key] == 1 else _key(node, new, ancestors, wide=True)
        _, in_function = _owner(node, ancestors)
        found.append(Mutant(path, key, in_function, node, _text(node, new, origins)))
    return found


def _key(node: Node, replacement: Node, ancestors: _Ancestors, *, wide: bool) -> Key:
    function, _ = _owner(node, ancestors)
    contexts = _contexts(node, ancestors)
    context = contexts[-1] if wide else next(filter(_says_enough, contexts), contexts[-1])
    mutated = copy.deepcopy(context, {id(node): replacement})  # the memo puts the replacement in
    return Key(function, ast.unparse(context), ast.unparse(mutated))


def _walk(parent: ast.AST, above: _Ancestors) -> Iterator[tuple[Node, _Ancestors]]:
    ancestors = (*above, parent)
    for child in ast.iter_child_nodes(parent):
        if not _is_left_alone(child, parent):
            if isinstance(child, Node):
                yield child, ancestors
            yield from _walk(child, ancestors)


def _is_left_alone(node: ast.AST, parent: ast.AST) -> bool:
    """Types and `zip`'s check compute nothing, and Python 3.11 misplaces the nodes inside an f-string."""
    is_type = node in (getattr(parent, "annotation", None), getattr(parent, "returns", None))
    is_length_check = isinstance(node, ast.keyword) and node.arg == "strict"
    return is_type or is_length_check or isinstance(node, ast.JoinedStr)


def _owner(node: Node, ancestors: _Ancestors) -> tuple[str, bool]:
    """The qualified name of the outermost function around the node, and whether the node is in its body."""
    names = []
    for outer, inner in zip(ancestors, (*ancestors[1:], node), strict=True):
        if isinstance(outer, ast.ClassDef):
            names.append(outer.name)
        elif isinstance(outer, ast.FunctionDef):
            return ".".join([*names, outer.name]), inner in outer.body
    return ".".join(names) or "<module>", False


def _contexts(node: Node, ancestors: _Ancestors) -> list[ast.AST]:
    """The node and what is around it, from the inside out, as far as one statement or parameter list."""
    return [node, *(outer for outer in reversed(ancestors) if isinstance(outer, _CONTEXTS))]


def _says_enough(context: ast.AST) -> bool:
    """A bare `-1` or `x.low` does not, so it is shown within the operation that uses it."""
    if isinstance(context, ast.UnaryOp):
        return not isinstance(context.operand, ast.Constant)
    return not isinstance(context, ast.Constant | ast.Name | ast.Attribute | ast.Slice | ast.Tuple | ast.List)


def _origins(tree: ast.Module) -> dict[str, str]:
    """For each imported name, the module that it comes from."""
    imports = [node for node in tree.body if isinstance(node, ast.ImportFrom)]
    return {alias.name: node.module for node in imports for alias in node.names if node.module}


def _text(node: Node, replacement: Node, origins: dict[str, str]) -> str:
    text = ast.unparse(replacement)
    if isinstance(node, ast.Name) and node.id in origins and text not in origins:
        # A module may import ZERO without ONE, and a NameError would kill the mutant for the wrong reason.
        return f"__import__({origins[node.id]!r}, fromlist=[{text!r}]).{text}"
    return text
