"""What any term is worth in a small concrete space, by definition alone. The rules are held against this."""

import decimal
import functools
import itertools
import math
import operator
import random
import re
from fractions import Fraction

from ccdproof.core.terms import EVENT, NUMBER, Op
from ccdproof.semantics.load import load_text

GIVENS = """
    given a, b, c: event given F, G: [event] given A: [[event]] given x, y, z: number given s: choice
    given k: integer given R: [number] given X: [choice]
"""
_NAMES = "LEN WHOLE COLUMN ZIP ITEM SLICE RANGE FACTORIAL BINOMIAL WHEN OCCURS"
_DIGITS = decimal.Context(prec=60)
_ON_LISTS = {getattr(Op, name) for name in _NAMES.split()}
_NOISE = Fraction(1, 10**45)  # of those digits


@functools.cache
def claim(text, model=""):
    return load_text(f"{model}\ntheorem t {{ {GIVENS} show {text} }}").theorems[0].claim


def numeric(text, model=""):
    return claim(f"({text}) <= z", model).args[0]


def event(text, model=""):
    return numeric(f"P({text})", model).args[0]


def grid(values, names="xy"):
    """A world for each way of giving the names those values."""
    return [World(dict(zip(names, point, strict=True))) for point in itertools.product(values, repeat=len(names))]


def independent_world(seed, **shapes):
    """A shape is None for one event, or a list of shapes. All the events are mutually independent."""
    rng = random.Random(seed)
    size = len(_flat(shapes.values()))
    chances = [Fraction(n, 11) for n in rng.sample(range(1, 11), size)]
    outcomes = range(1 << size)
    weights = [math.prod(p if outcome >> i & 1 else 1 - p for i, p in enumerate(chances)) for outcome in outcomes]
    events = (frozenset(outcome for outcome in outcomes if outcome >> i & 1) for i in range(size))

    def filled(shape):
        return next(events) if shape is None else tuple(map(filled, shape))

    numbers = {name: Fraction(rng.randint(1, 9), 4) for name in "xyz"}
    return World({name: filled(shape) for name, shape in shapes.items()} | numbers, weights)


class World:
    """`values` are by name. An event is a set of indices into `weights`, and 1/0 and its kin are worth `junk`."""

    def __init__(self, values, weights=(1,), junk=7):
        self.values, self.weights, self.junk = values, weights, junk
        self.everything = frozenset(range(len(weights)))
        self._memo = {}

    def where(self, values):
        return World(self.values | values, self.weights, self.junk)

    def chance(self, outcomes):
        return sum(self.weights[outcome] for outcome in outcomes)

    def __call__(self, term):
        if term not in self._memo:
            self._memo[term] = self._value(term)
        return self._memo[term]

    def _named(self, name):
        if name in self.values:
            return self.values[name]
        whole, index = re.fullmatch(r"(.*)\[(\d+)]", name).groups()
        return self._named(whole)[int(index)]

    def _value(self, term):
        match term.op:
            case Op.CONST if term.type == EVENT:
                return self.everything if term.value else frozenset()
            case Op.CONST:
                return term.value
            case Op.VAR | Op.BOUND:
                return self._named(term.value)
            case Op.IF:
                return self(term.args[1 if self(term.args[0]) else 2])
            case Op.MAP:
                name, source, body = term.args
                items = tuple(self.where({name.value: item})(body) for item in self(source))
                return sum(items, ()) if term.value else items
            case Op.FOLD:
                name, length, body = term.args
                items = tuple(self.where({name.value: i})(body) for i in range(int(self(length))))
                return items if term.type.depth else self._operate(term.value, term, items)
            case Op.LIST:
                return tuple(map(self, term.args))
        if term.op in _ON_LISTS:
            return self._on_lists(term, *map(self, term.args))
        return self._operate(term.op, term, _flat(map(self, term.args)))

    def _on_lists(self, term, first, *others):
        """A list goes on with empty events."""
        match term.op:
            case Op.LEN:
                return len(first)
            case Op.WHOLE:
                return first
            case Op.COLUMN:
                return first[term.value]
            case Op.ZIP:
                return tuple(zip(first, *others, strict=True))
            case Op.ITEM:
                padding = {"event": frozenset(), "number": 0, "choice": "skip"}[term.type.kind]
                return first[int(others[0])] if 0 <= others[0] < len(first) else [padding, (padding,)][term.type.depth]
            case Op.SLICE:
                return first[int(others[0]) : int(others[1])]
            case Op.RANGE:
                return tuple(range(int(first), int(others[0])))
            case Op.FACTORIAL:
                return math.factorial(int(first))
            case Op.BINOMIAL:
                return math.prod(Fraction(first - i, i + 1) for i in range(int(others[0]))) * (others[0] >= 0)
            case Op.WHEN:
                return self.everything if first else frozenset()
        return self.values["outcome"] in first

    def _operate(self, op, term, args):
        if term.type == EVENT:
            return self._event(op, term, args)
        return self._number(op, term, args) if term.type == NUMBER else self._truth(op, term, args)

    def _event(self, op, term, args):
        if op is Op.BOX:
            return {"yes": self.everything - args[1], "no": args[1], "skip": self.everything}[args[0]]
        if op in (Op.ATLEAST, Op.EXACTLY):
            k, *args = args
            fewest, most = k, k if op is Op.EXACTLY else len(args)
        else:
            size = len(args)
            fewest, most = {Op.NOT: (0, 0), Op.AND: (size, size), Op.OR: (1, size), Op.VOTE: term.value}[op]
        return frozenset(o for o in self.everything if fewest <= sum(o in arg for arg in args) <= most)

    def _truth(self, op, term, args):
        if op is Op.INDEPENDENT:
            subsets = (s for size in range(2, len(args) + 1) for s in itertools.combinations(args, size))
            return all(self.chance(frozenset.intersection(*s)) == math.prod(map(self.chance, s)) for s in subsets)
        if op in (Op.EQ, Op.LT, Op.LE):
            left, right = args
            if term.args[0].type == NUMBER and abs(left - right) < _NOISE:
                left = right
            return {Op.EQ: operator.eq, Op.LT: operator.lt, Op.LE: operator.le}[op](left, right)
        return all(args) if op is Op.AND else any(args) if op is Op.OR else not args[0]

    def _number(self, op, term, args):
        match op:
            case Op.P:
                return self.chance(args[0])
            case Op.DIV:
                return Fraction(args[0]) / args[1] if args[1] else self.junk
            case Op.POW:
                return self._power(*map(Fraction, args))
            case Op.FUNCTION if term.value == "exp":
                return Fraction(_DIGITS.exp(_decimal(args[0])))
            case Op.FUNCTION if term.value == "log":
                return Fraction(_DIGITS.ln(_decimal(args[0]))) if args[0] > 0 else self.junk
            case Op.FUNCTION:
                return Fraction(getattr(math, term.value)(args[0]))
            case Op.NEG | Op.ABS | Op.PARAM:
                return {Op.NEG: -args[0], Op.ABS: abs(args[0]), Op.PARAM: args[0]}[op]
        return {Op.ADD: sum, Op.MUL: math.prod, Op.MIN: min, Op.MAX: max}[op](args or [int(op is Op.MUL)])

    def _power(self, base, exponent):
        if (base == 0 and exponent < 0) or (base < 0 and exponent.denominator > 1):
            return self.junk
        if exponent.denominator == 1:
            return base**exponent
        return Fraction(_DIGITS.power(_decimal(base), _decimal(exponent)))


def _decimal(value):
    return _DIGITS.divide(*value.as_integer_ratio())


def _flat(values):
    return [item for value in values for item in (_flat(value) if isinstance(value, tuple | list) else (value,))]


def family(names):
    """The givens of `claim` with these one-letter names."""
    givens = load_text(f"theorem t {{ {GIVENS} show 0 == 0 }}").theorems[0].givens
    return frozenset(givens[name] for name in names)
