"""The plain evaluator: what a theorem's terms are worth in one concrete probability space.

It reads the theorem as written, before grounding, and uses nothing from the encodings. Nobody sees a
counterexample that it has not confirmed.
"""

from __future__ import annotations

import math
from collections.abc import Generator, Iterator, Mapping, Sequence
from fractions import Fraction
from typing import Any, NamedTuple

from ccdproof.core import build
from ccdproof.core.errors import UndefinedError
from ccdproof.core.model import Study
from ccdproof.core.space import Occurring, Space
from ccdproof.core.terms import ALWAYS, CLAIM, EVENT, NUMBER, Op, Term, make
from ccdproof.core.walk import is_comparison, recurse
from ccdproof.evaluator import irrationals
from ccdproof.evaluator.effort import Effort
from ccdproof.evaluator.irrationals import Real
from ccdproof.evaluator.lists import ON_LISTS, on_lists
from ccdproof.evaluator.sample_space import ListedSpace, ProductSpace

# Numbers are `Real`, claims `bool`, choices `str`, lists `tuple`, and events terms over plain events.
Value = Any
Scope = Mapping[Term, Value]
_STEPS_OF_A_FUNCTION = 20
_Key = tuple[Term, tuple[Value, ...]]


class Failure(NamedTuple):
    """Why a claim is false: the two sides of a comparison, or an outcome in an event said to be empty."""

    sides: tuple[Real, Real] | None = None
    witness: Occurring | None = None
    event: Term | None = None


class Culprit(NamedTuple):
    """A comparison of numbers or a claim about sets, with the values of its variables, that should not be `truth`."""

    claim: Term
    scope: Scope
    truth: bool


class Evaluator:
    def __init__(self, model: Study, space: Space, bindings: Mapping[Term, Term], effort: Effort | None = None) -> None:
        self._model = model
        self._effort = effort or Effort()
        self._sign = self._effort.sign
        self._memo: dict[_Key, Value] = {}
        self.numbers: dict[Term, Real] = {}
        self.scope: Scope = {}
        self.numbers = {name: self.value(value) for name, value in space.numbers.items()}
        self.scope = {name: self._bound(value) for name, value in bindings.items()}
        self.space: ListedSpace | ProductSpace
        if space.outcomes is None:
            chances = {event: self.value(value) for event, value in space.probabilities.items()}
            self.space = ProductSpace(chances, model.states_of, space.hints, self._effort)
        else:
            weights = {outcome: self.value(weight) for outcome, weight in space.outcomes.items()}
            self.space = ListedSpace(weights, self._effort)

    def _bound(self, term: Term) -> Value:
        if term.op is Op.LIST:
            return tuple(map(self._bound, term.args))
        return term if term.type == EVENT else self.value(term)

    def value(self, term: Term, scope: Scope | None = None) -> Value:
        """Raises `UndefinedError` on a division by zero, and `Undecided` on a comparison too close to call."""
        if term.op is Op.CONST:
            return _constant(term)
        return recurse(self._step, _key(term, self.scope if scope is None else scope), self._memo)

    def agrees_with_model(self, components: Sequence[Term]) -> bool:
        """Whether this is a probability space in which the components are as the model has them."""
        wanted = {event: self.value(self._model.components[event].probability) for event in components}
        return self.space.is_valid(wanted, self._model.states_of)

    def culprits(self, claim: Term) -> Iterator[Culprit]:
        """The parts that can be blamed for a claim's being false, the most telling first."""
        pending = [Culprit(claim, self.scope, False)]
        seen = set()
        while pending:
            term, scope, truth = culprit = pending.pop()
            if (key := (_key(term, scope), truth)) in seen or (term.type == CLAIM and self.value(term, scope) != truth):
                continue
            seen.add(key)
            if term.op is Op.EMPTY or is_comparison(term):
                yield culprit
            elif term.op is Op.IF:
                pending.append(Culprit(term.args[1 if self.value(term.args[0], scope) else 2], scope, truth))
            elif term.op is Op.MAP:
                element, source, body = term.args
                items = reversed(self.value(source, scope))
                pending += [Culprit(body, {**scope, element: item}, truth) for item in items]
            elif term.op in (Op.NOT, Op.AND, Op.OR, Op.LIST):
                # In `a => b`, which is `not a or b`, the conclusion says more.
                parts = term.args if term.op is Op.OR else term.args[::-1]
                pending += [Culprit(part, scope, truth != (term.op is Op.NOT)) for part in parts]

    def failure(self, claim: Term) -> Failure:
        for term, scope, truth in self.culprits(claim):
            if term.op is not Op.EMPTY:
                left, right = term.args[::-1] if term.value else term.args
                return Failure(sides=(self.value(left, scope), self.value(right, scope)))
            if not truth:
                event = self.value(term.args[0], scope)
                return Failure(witness=self.space.outcome_in(event), event=event)
        return Failure()

    def _step(self, key: _Key) -> Generator[_Key, Value, Value]:
        term, free = key
        self._effort.spend(1)
        if term.op is Op.CONST:
            return _constant(term)
        if term.op in (Op.VAR, Op.BOUND):
            return free[0] if free else self.numbers[term] if term.type == NUMBER else term
        bindings = dict(zip(term.free, free, strict=True))
        if term.op is Op.IF:
            condition = yield _key(term.args[0], bindings)
            return (yield _key(term.args[1 if condition else 2], bindings))
        values: list[Value] = []
        if term.op is Op.MAP:
            element, source, body = term.args
            for member in (yield _key(source, bindings)):
                item = yield _key(body, {**bindings, element: member})
                values += item if term.value else [item]
            return tuple(values)
        for arg in term.args:
            values.append((yield _key(arg, bindings)))
        if term.op is Op.LIST:
            return tuple(values)
        if term.op in ON_LISTS:
            return on_lists(term, values, self._effort)
        operate = {EVENT: self._event, CLAIM: self._claim, NUMBER: self._number}[term.type]
        return operate(term, _flat(values))

    def _claim(self, term: Term, args: list[Value]) -> bool:
        match term.op:
            case Op.NOT:
                return not args[0]
            case Op.AND:
                return all(args)
            case Op.OR:
                return any(args)
            case Op.EMPTY:
                return self.space.outcome_in(args[0]) is None
            case Op.INDEPENDENT:
                return self.space.independent(args)
            case Op.EQ if term.args[0].type != NUMBER:
                return bool(args[0] == args[1])
        order = self._sign(args[0] - args[1])
        return order == 0 if term.op is Op.EQ else order < 0 if term.op is Op.LT else order <= 0

    def _number(self, term: Term, args: list[Value]) -> Value:
        match term.op:
            case Op.P:
                return self.space.probability(args[0])
            case Op.PARAM | Op.WHOLE:
                return args[0]
            case Op.NEG:
                return -args[0]
            case Op.ADD:
                return sum(args, Fraction(0))
            case Op.MUL:
                return math.prod(args, start=Fraction(1))
            case Op.DIV:
                if self._sign(args[1]) == 0:
                    raise UndefinedError("division by zero")
                return irrationals.real(build.div(irrationals.term_of(args[0]), irrationals.term_of(args[1])))
            case Op.ABS:
                return -args[0] if self._sign(args[0]) < 0 else args[0]
            case Op.MIN | Op.MAX:
                if not args:
                    raise UndefinedError("there is no extreme of an empty list")
                best = args[0]
                for arg in args[1:]:
                    if self._sign(arg - best) == (-1 if term.op is Op.MIN else 1):
                        best = arg
                return best
        exact = build.apply(term.op, NUMBER, [irrationals.term_of(arg) for arg in args], term.value)
        if exact.op is Op.CONST:
            return exact.value
        self._effort.spend(_STEPS_OF_A_FUNCTION)
        return irrationals.settled(exact)

    def _event(self, term: Term, args: list[Value]) -> Term:
        if term.op is Op.BOX:
            exits: dict[str, Term] = {"yes": make(Op.NOT, EVENT, (args[1],)), "no": args[1], "skip": ALWAYS}
            return exits[args[0]]
        if term.op in (Op.ATLEAST, Op.EXACTLY):
            k, *events = args
            allowed = (0, 1) if term.op is Op.ATLEAST else (0,)
            counts = [count for count in range(len(events) + 1) if self._sign(Fraction(count) - k) in allowed]
            return make(Op.VOTE, EVENT, tuple(events), (counts[0], counts[-1])) if counts else make(Op.OR, EVENT)
        return make(term.op, EVENT, tuple(args), term.value)


def _constant(term: Term) -> Value:
    return term if term.type == EVENT else term.value


def _key(term: Term, bindings: Mapping[Term, Value]) -> _Key:
    return term, tuple([bindings[name] for name in term.free])


def _flat(values: Any) -> list[Value]:
    return [item for value in values for item in (_flat(value) if isinstance(value, tuple) else (value,))]
