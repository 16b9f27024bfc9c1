"""Closed forms of a model's quantities, from the product encoding, as SymPy expressions."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any, NamedTuple

import sympy

from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.model import Measure, Model
from ccdproof.core.places import InputError
from ccdproof.core.terms import EVENT, NUMBER, Op, Term, variable
from ccdproof.core.walk import contains, fold, postorder, substitute, variables, with_args
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.encoding.product import Product
from ccdproof.notation.term_text import excerpt
from ccdproof.quantify.bdd.compile import compile_events
from ccdproof.quantify.dynamic.entry import Need, in_static_form
from ccdproof.quantify.quantifier import grounded, measured_events
from ccdproof.reals.symbolic import to_sympy

MOST_SYMBOLS = 5_000  # with operators, written out
_MOST_SUBSYSTEMS = 200
_MOST_TO_FACTOR = 10  # events; with more, subsystems also get symbols of their own


class Formula(NamedTuple):
    """`where` defines the symbols that stand for whole subsystems."""

    expression: Any
    where: dict[str, Any]


def formulas(model: Model, measures: Mapping[str, Measure], *, in_parameters: bool) -> dict[str, Formula]:
    """In the components' probabilities or, with `in_parameters`, in what those are defined by."""
    named = model.substituted({term: variable(name, NUMBER) for name, term in model.parameters.items()})
    writer, found = _Deriver(model, in_parameters), {}
    for name, (term, place) in measures.items():
        try:
            term = writer.ground(term)
            static, (term,), _ = in_static_form(named, [term], Need.FORMULA)
            found[name] = (_Deriver(static, in_parameters) if model.dynamic else writer).formula(term)
        except LimitError as error:
            raise InputError(f"'{name}' has no closed form to print: {error}", place) from None
    return found


class _Deriver:
    def __init__(self, model: Model, in_parameters: bool) -> None:
        self._model = model
        self._in_parameters = in_parameters
        self._product = Product(self._weight, model.states_of, most_shared_module, compact=True)
        self._names = model.event_names()
        self._parameters = {term: variable(name, NUMBER) for name, term in model.parameters.items()}

    def _weight(self, atom: Term) -> Term:
        states = self._model.states_of(atom)
        if states[:1] == (atom,):
            return build.complement(build.add(*map(self._weight, states[1:])))
        return variable(f"P({atom.value})", NUMBER)

    def ground(self, term: Term) -> Term:
        """With its parameters' names kept, unless one of them decides which event, or which element, is meant."""
        try:
            return Grounder().ground(substitute(term, self._parameters))
        except (OpenCondition, LimitError):
            return grounded(self._model, term)

    def formula(self, term: Term) -> Formula:
        pending: dict[str, Term] = {}
        where: dict[str, Any] = {}
        expression = self._expression(term, pending)
        while unwritten := [name for name in pending if name not in where]:
            if len(pending) > _MOST_SUBSYSTEMS:
                raise LimitError(f"it would need more than {_MOST_SUBSYSTEMS} definitions")
            where |= {name: self._expression(build.probability(pending[name]), pending) for name in unwritten}
        return Formula(expression, where)

    def _expression(self, term: Term, subsystems: dict[str, Term]) -> Any:
        if contains((term,), Op.EMPTY, Op.INDEPENDENT):
            raise LimitError("it depends on a claim about events")
        is_long = len(variables((term,), EVENT)) > _MOST_TO_FACTOR
        symbols = {name: sympy.Symbol(name.value) for name in variables((term,), NUMBER)}
        symbols |= {part: sympy.Symbol(excerpt(part)) for part in postorder((term,)) if part.op is Op.ENCLOSED}
        for event in measured_events([term]):
            short = self._with_subsystems(event, subsystems) if is_long else event
            symbols[build.probability(event)] = self._probability(short)
        return to_sympy(term, symbols)

    def _with_subsystems(self, event: Term, subsystems: dict[str, Term]) -> Term:
        """Each largest named gate that shares nothing with the rest of the event becomes one event."""

        def children(term: Term) -> tuple[Term, ...]:
            return () if term in self._names and term is not event else term.args

        parts = [term for term in postorder((event,), children=children) if not children(term)]
        alone = [group[0] for group in self._product.supports.groups(parts) if len(group) == 1]
        chosen = [gate for gate in alone if gate in self._names and gate.op is not Op.NOT]
        subsystems |= {f"P({self._names[gate]})": gate for gate in chosen}
        return fold(event, with_args, {gate: variable(self._names[gate], EVENT) for gate in chosen})

    def _probability(self, event: Term) -> Any:
        too_long = LimitError(f"it would have more than {MOST_SYMBOLS:,} symbols")
        if len(compile_events([event], self._model.states_of)) > MOST_SYMBOLS:
            raise too_long
        term = self._product.probability(event)
        if fold(term, lambda _, sizes: 1 + sum(sizes), dict[Term, int]()) > MOST_SYMBOLS:
            raise too_long
        expression = _shortest(to_sympy(term, {v: sympy.Symbol(v.value) for v in variables((term,), NUMBER)}))
        definitions = {}
        for atom in (a for a in self._model.components_of([event]) if self._in_parameters or a in self._model.solved):
            value = self.ground(self._model.components[atom].probability)
            definitions[sympy.Symbol(f"P({atom.value})")] = self._expression(value, {})
        return expression.xreplace(definitions)


def _shortest(expression: Any) -> Any:
    """Of the expression as it is, factored, and as one minus a factored form."""
    if len(expression.free_symbols) > _MOST_TO_FACTOR:
        return expression
    candidates = [_tidy(sympy.factor(expression)), 1 - _tidy(sympy.factor(1 - expression)), expression]
    return min(candidates, key=sympy.count_ops)


def _tidy(product: Any) -> Any:
    """Write each factor so that it is positive, as it is where all probabilities are small."""
    factors = []
    for factor in sympy.Mul.make_args(product):
        base, exponent = factor.as_base_exp()
        flip = base.is_Add and base.xreplace(dict.fromkeys(base.free_symbols, sympy.Rational(1, 1000))) < 0
        factors += [(-base) ** exponent, (-1) ** exponent] if flip else [factor]
    return sympy.Mul(*factors)
