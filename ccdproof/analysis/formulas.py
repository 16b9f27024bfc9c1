"""Closed forms of a model's quantities, from the product encoding, as SymPy expressions."""

from __future__ import annotations

from collections.abc import Sequence
from typing import Any, NamedTuple

import sympy

from ccdproof.analysis.evaluation import named_quantities
from ccdproof.core import build
from ccdproof.core.errors import LimitError
from ccdproof.core.ground import Grounder, OpenCondition
from ccdproof.core.model import Study
from ccdproof.core.places import InputError
from ccdproof.core.terms import EVENT, NUMBER, Op, Role, Term, chance_of, variable
from ccdproof.core.walk import above_events, contains, fold, postorder, variables, with_args
from ccdproof.encoding.pivots import most_shared_module
from ccdproof.encoding.product import Product
from ccdproof.quantify.bdd.compile import compile_events
from ccdproof.quantify.dynamic.entry import Need, in_static_form
from ccdproof.quantify.quantifier import grounded, measured_events
from ccdproof.reals.symbolic import to_sympy
from ccdproof.semantics.bind import varying

MOST_SYMBOLS = 5_000  # with operators, written out
_MOST_SUBSYSTEMS = 200
_MOST_DIGITS = 4_000  # Python writes out no number much longer
_MOST_TO_FACTOR = 10  # events; with more, subsystems also get symbols of their own


class Formula(NamedTuple):
    """`where` defines the symbols that stand for whole subsystems, and `events` names the event of each probability."""

    expression: Any
    where: dict[Any, Any]
    events: dict[Any, str]


def formulas(study: Study, names: Sequence[str], *, in_parameters: bool) -> dict[str, Formula]:
    """Of the quantities with these names, or of all.

    They are in the components' probabilities or, with `in_parameters`, in what those are defined by.
    """
    symbolic = varying(study, [name for name, term in study.parameters.items() if not _may_be_a_lifetime(study, term)])
    present, symbols, found = named_quantities(study, names), _Symbols(), {}
    writer = _Deriver(symbolic, study, symbols, in_parameters)
    for name, (term, place) in named_quantities(symbolic, list(present)).items():
        try:
            term = _ground(term, study, present[name].term)
            static, (term,), _ = in_static_form(symbolic, [term], Need.FORMULA)
            found[name] = (_Deriver(static, study, symbols, in_parameters) if study.dynamic else writer).formula(term)
        except LimitError as error:
            raise InputError(f"'{name}' has no closed form to print: {error}", place) from None
    return found


def _may_be_a_lifetime(study: Study, parameter: Term) -> bool:
    """Under a dynamic gate, a symbol in its place would be a probability of having failed from the start."""
    return bool(study.dynamic) and any(
        part.op is Op.FUNCTION and part.value == "exp" for part in postorder((parameter,))
    )


def _ground(symbolic: Term, study: Study, present: Term) -> Term:
    """With its parameters' names kept, unless one of them decides which event, or which element, is meant."""
    try:
        return Grounder().ground(symbolic)
    except (OpenCondition, LimitError):
        return grounded(study, present)


class _Symbols(dict[Term, Any]):
    """SymPy takes symbols of one name for the same, so terms that differ get names that differ."""

    def __init__(self) -> None:
        super().__init__()
        self._taken: set[str] = set()
        self.events: dict[Any, str] = {}

    def __missing__(self, term: Term) -> Any:
        name = term.value.text if term.op is Op.ENCLOSED else term.value
        while name in self._taken:
            name += "'"
        self._taken.add(name)
        self[term] = symbol = sympy.Symbol(name)
        if term.role is Role.CHANCE:
            self.events[symbol] = term.owner
        return symbol


class _Deriver:
    def __init__(self, model: Study, present: Study, symbols: _Symbols, in_parameters: bool) -> None:
        self._model = model
        self._present = present
        self._symbols = symbols
        self._in_parameters = in_parameters
        self._product = Product(self._weight, model.states_of, most_shared_module, compact=True)
        self._names = model.event_names()

    def _weight(self, atom: Term) -> Term:
        states = self._model.states_of(atom)
        if states[:1] == (atom,):
            return build.complement(build.add(*map(self._weight, states[1:])))
        return chance_of(atom.value)

    def formula(self, term: Term) -> Formula:
        pending: dict[str, Term] = {}
        where: dict[str, Any] = {}
        expression = self._expression(term, pending)
        while unwritten := [name for name in pending if name not in where]:
            if len(pending) > _MOST_SUBSYSTEMS:
                raise LimitError(f"it would need more than {_MOST_SUBSYSTEMS} definitions")
            where |= {name: self._expression(build.probability(pending[name]), pending) for name in unwritten}
        numbers = (number for part in (expression, *where.values()) for number in part.atoms(sympy.Rational))
        if any(max(abs(number.p), number.q) >= 10**_MOST_DIGITS for number in numbers):
            raise LimitError(f"it would have a number of more than {_MOST_DIGITS:,} digits")
        defined = {self._symbols[chance_of(name)]: value for name, value in where.items()}
        return Formula(expression, defined, self._symbols.events)

    def _expression(self, term: Term, subsystems: dict[str, Term]) -> Any:
        if contains((term,), Op.EMPTY, Op.INDEPENDENT):
            raise LimitError("it depends on a claim about events")
        is_long = len(variables((term,), EVENT)) > _MOST_TO_FACTOR
        leaves = (part for part in postorder((term,), children=above_events) if part.op in (Op.VAR, Op.ENCLOSED))
        symbols = {leaf: self._symbols[leaf] for leaf in leaves}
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
        subsystems |= {self._names[gate]: gate for gate in chosen}
        return fold(event, with_args, {gate: variable(self._names[gate], EVENT, Role.AUXILIARY) for gate in chosen})

    def _probability(self, event: Term) -> Any:
        too_long = LimitError(f"it would have more than {MOST_SYMBOLS:,} symbols")
        if len(compile_events([event], self._model.states_of)) > MOST_SYMBOLS:
            raise too_long
        term = self._product.probability(event)
        if fold(term, lambda _, sizes: 1 + sum(sizes), dict[Term, int]()) > MOST_SYMBOLS:
            raise too_long
        expression = _shortest(to_sympy(term, {v: self._symbols[v] for v in variables((term,), NUMBER)}))
        definitions = {}
        for atom in (a for a in self._model.components_of([event]) if self._in_parameters or a in self._model.solved):
            component = self._model.components[atom]
            value = _ground(
                component.probability, self._present, self._present.components.get(atom, component).probability
            )
            definitions[self._symbols[chance_of(atom.value)]] = self._expression(value, {})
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
