"""The term graph. Terms are immutable and shared: equal structure means the same object."""

from __future__ import annotations

import itertools
import weakref
from enum import IntEnum, auto
from fractions import Fraction
from functools import partial
from typing import Any, ClassVar, NamedTuple, NoReturn

from ccdproof.core.errors import InternalError


class Type(NamedTuple):
    """A kind of value, inside `depth` levels of lists."""

    kind: str
    depth: int = 0

    @property
    def element(self) -> Type:
        return Type(self.kind, self.depth - 1)

    @property
    def list(self) -> Type:
        return Type(self.kind, self.depth + 1)

    def __str__(self) -> str:
        return "[" * self.depth + self.kind + "]" * self.depth


EVENT = Type("event")
NUMBER = Type("number")
CLAIM = Type("claim")
CHOICE = Type("choice")
INTEGER = Type("integer")  # of a given alone: terms use it through `Op.WHOLE`, as a number
ROW = Type("row")  # one element of each of some lists that stand side by side
NOTHING = Type("")  # the element of the empty list


class Op(int):
    """What a term is. Operators marked * take any number of arguments and flatten lists among them.

    Not an `Enum`, whose members take several times as long to look up in Python 3.11.
    """

    CONST: ClassVar[Op]  # value: a Fraction, a bool, or "yes", "no", "skip"
    VAR: ClassVar[Op]  # value: the name; see `variable`
    NOT: ClassVar[Op]
    AND: ClassVar[Op]  # *
    OR: ClassVar[Op]  # *
    VOTE: ClassVar[Op]  # value: (fewest, most) arguments that occur
    P: ClassVar[Op]
    EMPTY: ClassVar[Op]  # the claim that no outcome is in the event
    INDEPENDENT: ClassVar[Op]  # *
    EQ: ClassVar[Op]  # of numbers, claims or choices
    LT: ClassVar[Op]  # value: True if it was written the other way round, with >
    LE: ClassVar[Op]  # likewise
    NEG: ClassVar[Op]
    ADD: ClassVar[Op]  # *
    MUL: ClassVar[Op]  # *
    DIV: ClassVar[Op]
    POW: ClassVar[Op]
    MIN: ClassVar[Op]  # *
    MAX: ClassVar[Op]  # *
    ABS: ClassVar[Op]
    FUNCTION: ClassVar[Op]  # value: "exp", "log", ...
    ENCLOSED: ClassVar[Op]  # value: an `Enclosure`
    IF: ClassVar[Op]
    DYNAMIC: ClassVar[Op]  # value: its kind, in core/dynamics.py. No engine takes one: see quantify/dynamic/
    CONSEQUENCE: ClassVar[Op]  # value: the name of its diagram. It never leaves the reader of `.ccd` files
    # Grounding removes the operators from here on.
    PARAM: ClassVar[Op]  # value: the name; argument: the definition
    BOUND: ClassVar[Op]  # a comprehension's variable; value: its name as written, and a serial number
    LIST: ClassVar[Op]
    MAP: ClassVar[Op]  # arguments: variable, list, body; value: whether the bodies are lists to be joined
    LEN: ClassVar[Op]
    BOX: ClassVar[Op]
    ATLEAST: ClassVar[Op]  # * after the first argument
    EXACTLY: ClassVar[Op]  # * after the first argument
    WHOLE: ClassVar[Op]  # its argument, which is known to be a whole number
    ZIP: ClassVar[Op]  # a list of rows
    COLUMN: ClassVar[Op]  # value: which of a row's elements
    ITEM: ClassVar[Op]  # arguments: list, index
    SLICE: ClassVar[Op]  # arguments: list, start, stop
    RANGE: ClassVar[Op]
    BINOMIAL: ClassVar[Op]
    FACTORIAL: ClassVar[Op]
    # Only a model as it was written has these; `semantics/` says what they mean.
    LAW: ClassVar[Op]  # value: a `Law`
    SUMMARY: ClassVar[Op]  # value: "average" or "peak"; arguments: body, parameter, start, end
    BESIDE: ClassVar[Op]  # its first argument; the second lists what is evaluated beside it, and may have no value
    # Only proofs for all lengths use these; see kernel/induction/folds.py.
    FOLD: ClassVar[Op]  # arguments: position, length, body; value: the operator
    WHEN: ClassVar[Op]  # the whole space if a claim holds, and else the empty event
    OCCURS: ClassVar[Op]  # the claim that one fixed outcome is in an event


for _code, _name in enumerate(Op.__annotations__):
    setattr(Op, _name, Op(_code))


class Role(IntEnum):
    """What a variable stands for. Variables of different roles or owners differ, whatever their names."""

    DECLARED = auto()  # a component or a parameter of the model
    STATE = auto()  # of the multi-state component that is its owner
    GIVEN = auto()  # of a theorem, or an element of a given list
    CHANCE = auto()  # the probability of the event that is its owner
    PLACE = auto()  # where its owner lies in a range, from 0 at the low end to 1 at the high
    DERIVED = auto()  # a component that stands for part of a dynamic model; a state of one has it as its owner
    INDUCTION = auto()  # what an induction runs over
    AUXILIARY = auto()  # made up by an encoding or an engine


Identity = tuple[Role, str]  # and the owner's name, if it has one


class Term:
    """A node of the graph. Build one with `make`, or with the functions of `build`."""

    __slots__ = ("__weakref__", "args", "free", "ground", "identity", "op", "type", "value")

    op: Op
    type: Type
    args: tuple[Term, ...]
    value: Any
    identity: Identity | None  # of a variable
    free: tuple[Term, ...]  # the given lists, choices and integers, and the comprehension variables in it
    ground: bool  # nothing is left in it for grounding to do

    @property
    def role(self) -> Role | None:
        return self.identity[0] if self.identity else None

    @property
    def owner(self) -> str:
        return self.identity[1] if self.identity else ""

    def __setattr__(self, name: str, value: object) -> NoReturn:
        raise AttributeError("terms are immutable")

    def __repr__(self) -> str:
        if self.op in (Op.CONST, Op.VAR):
            return str(self.value)
        return f"<{list(Op.__annotations__)[self.op]} of {len(self.args)}: {self.type}>"


_terms: dict[tuple[object, ...], weakref.ref[Term]] = {}  # a WeakValueDictionary, at a third of the cost
_serial = itertools.count()
_set_op, _set_type, _set_args, _set_value, _set_identity, _set_free, _set_ground = (
    getattr(Term, slot).__set__ for slot in ("op", "type", "args", "value", "identity", "free", "ground")
)


def make(
    op: Op, type_: Type, args: tuple[Term, ...] = (), value: object = None, identity: Identity | None = None
) -> Term:
    """The one term with exactly this structure."""
    key = (op, type_, args, value, identity)
    known = _terms.get(key)
    term = None if known is None else known()
    if term is not None:
        return term
    if op is Op.VAR and identity is None:
        raise InternalError(f"the variable '{value}' has lost its role")
    term = Term()
    ground = op < Op.PARAM and not (op is Op.IF and type_ not in (NUMBER, CLAIM))
    free: tuple[Term, ...] = ()
    for arg in args:
        if not arg.ground:
            ground = False
            if arg.free and arg.free != free:
                free = tuple(dict.fromkeys(free + arg.free))
    if op is Op.MAP or op is Op.FOLD:
        free = tuple(variable for variable in free if variable is not args[0])
    elif op is Op.BOUND or (op is Op.VAR and (type_.depth or type_ in (CHOICE, INTEGER))):
        free, ground = (term,), False
    _set_op(term, op)
    _set_type(term, type_)
    _set_args(term, args)
    _set_value(term, value)
    _set_identity(term, identity)
    _set_free(term, free)
    _set_ground(term, ground)
    _terms[key] = weakref.ref(term, partial(_terms.pop, key))
    return term


def variable(name: str, type_: Type, role: Role = Role.GIVEN, owner: str = "") -> Term:
    return make(Op.VAR, type_, (), name, (role, owner))


def fresh_variable(kind: str, type_: Type, role: Role = Role.AUXILIARY) -> Term:
    """A variable that differs from every other."""
    return variable(f"{kind}#{next(_serial)}", type_, role)


def chance_of(name: str) -> Term:
    """The probability of the event of this name, where that is left open."""
    return variable(f"P({name})", NUMBER, Role.CHANCE, name)


def declared(name: str, type_: Type) -> Term:
    """A component or a parameter."""
    return variable(name, type_, Role.DECLARED)


def bound_variable(name: str, type_: Type) -> Term:
    """A comprehension's variable. It differs from every other, so that no substitution can capture it."""
    return make(Op.BOUND, type_, (), (name, next(_serial)))


def number(value: Fraction | int) -> Term:
    return make(Op.CONST, NUMBER, (), value if isinstance(value, Fraction) else Fraction(value))


def truth(value: bool, type_: Type = CLAIM) -> Term:
    return make(Op.CONST, type_, (), value)


ZERO, ONE = number(0), number(1)
TRUE, FALSE = truth(True), truth(False)
ALWAYS, NEVER = truth(True, EVENT), truth(False, EVENT)
CHOICES = {name: make(Op.CONST, CHOICE, (), name) for name in ("yes", "no", "skip")}
YES, NO, SKIP = CHOICES.values()
