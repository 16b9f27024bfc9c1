"""`param` and `component` statements to the parts of a model."""

from __future__ import annotations

from collections.abc import Sequence

from ccdproof.core import build
from ccdproof.core.conditions import Rule
from ccdproof.core.deviates import MEANS, USUAL_LEVEL, with_the_unit
from ccdproof.core.model import Call, CommonCause
from ccdproof.core.names import COMMON_CAUSE_MODELS
from ccdproof.core.places import InputError, Place
from ccdproof.core.terms import CLAIM, EVENT, NUMBER, Op, Term, declared
from ccdproof.core.units import ANY
from ccdproof.core.walk import postorder
from ccdproof.notation.term_text import Notation
from ccdproof.readers.builder import Builder, Range
from ccdproof.readers.ccd import syntax
from ccdproof.readers.ccd.elaborate import Elaborator
from ccdproof.readers.ccd.scope import Scope
from ccdproof.readers.ccd.syntax import Declaration, Expr, Name
from ccdproof.readers.common_cause import FIRST_LEVEL, define_group, differs_from_one


class Declarer:
    """For one statement. `prefix` is the path of the instance that it is part of."""

    def __init__(self, builder: Builder, reader: Elaborator, scope: Scope, prefix: str) -> None:
        self._builder = builder
        self._reader = reader
        self._scope = scope
        self._prefix = prefix

    def declare(self, statement: Declaration) -> None:
        for name in statement.names:
            self._scope.require_new(name.text, self._reader.place(name.at))
            self._builder.describe(self._prefix + name.text, name.label, statement.text)
        if statement.states is not None:
            self._multi_state(statement.names, statement.states)
        elif statement.deviate:
            self._uncertain(statement.names, statement.deviate)
        elif statement.common:
            self._group(statement, statement.common)
        elif statement.keyword == "component" and statement.value and self._depends_on_events(statement.value):
            for name in statement.names:
                self._dependent(name, statement.value)
        else:
            self._plain(statement)
        if statement.dormancy:
            share = self._probability(statement.dormancy)
            self._builder.require(
                Rule.NOT_NEGATIVE, "a rate on standby", share, self._reader.place(statement.dormancy.at)
            )
            for name in statement.names:
                self._builder.model.dormancy[declared(self._prefix + name.text, EVENT)] = share

    def _number(self, node: Expr, role: str) -> Term:
        return self._reader.typed(node, self._scope, NUMBER, role)

    def _probability(self, node: Expr) -> Term:
        term = self._number(node, "a probability")
        self._reader.note_probability(node, self._scope)
        return term

    def _plain(self, statement: Declaration) -> None:
        nodes = (statement.value,) if statement.value else statement.range or ()
        is_parameter = statement.keyword == "param"
        role = "the end of a range" if statement.range else "a parameter"
        terms = [self._number(node, role) if is_parameter else self._probability(node) for node in nodes]
        value: Term | Range | None = (terms[0], terms[1]) if statement.range else next(iter(terms), None)
        units = self._reader.units_of_all(nodes, self._scope) if is_parameter else ANY
        for name in statement.names:
            place, whole_name = self._reader.place(name.at), self._prefix + name.text
            value_place = self._reader.place(nodes[0].at) if nodes else place
            if is_parameter:
                term = self._builder.parameter(whole_name, value, place, value_place, self._scope, units)
            else:
                term = self._builder.component(whole_name, value, place, value_place, self._scope)
            self._scope.define(name.text, term, place, self._builder.units.get(whole_name))

    def _uncertain(self, names: Sequence[Name], call: Expr) -> None:
        """Each name is drawn by itself."""
        kind, at, count = call.text, self._reader.place(call.at), len(call.args)
        fits = count > 1 and count % 2 if kind == "histogram" else count == 2 or (kind, count) == ("lognormal", 3)
        if not fits:
            wanted = "a start, and then an end and a weight for each bin" if kind == "histogram" else "2 arguments"
            raise InputError(f"{kind} takes {wanted}, not {count}", at)
        args = [self._number(node, f"an argument of {kind}") for node in call.args]
        args += [USUAL_LEVEL] * ((kind, count) == ("lognormal", 2))
        units = self._reader.units_of_all([call.args[index] for index in with_the_unit(kind, count)], self._scope)
        for name in names:
            place, whole_name = self._reader.place(name.at), self._prefix + name.text
            term = self._builder.parameter(whole_name, MEANS[kind](*args), place, at, self._scope, units)
            self._scope.define(name.text, term, place, self._builder.units.get(whole_name))
            if not self._builder.is_set(whole_name):
                self._builder.model.deviates[term] = Call(kind, tuple(args))

    def _multi_state(self, names: Sequence[Name], states: Sequence[tuple[Name, Expr]]) -> None:
        by_label: dict[str, tuple[Term | None, Place]] = {}
        for state, node in states:
            place = self._reader.place(state.at)
            if state.text in by_label:
                raise InputError(f"the state '{state.text}' is already defined", place)
            if state.text in ("when", "otherwise", "yes", "no", "skip") or "." in state.text:
                raise InputError(f"a state cannot be named '{state.text}'", place)
            is_rest = node.kind == "name" and node.text == "rest" and not self._scope.find("rest")
            by_label[state.text] = (None if is_rest else self._probability(node), place)
        for name in names:
            place = self._reader.place(name.at)
            events = self._builder.multi_state(self._prefix + name.text, by_label, place)
            self._scope.define(name.text, build.negate(events[0]), place)
            for (state, _), event in zip(states, events, strict=True):
                self._scope.define(f"{name.text}.{state.text}", event, by_label[state.text][1])
                self._builder.describe(event.value, state.label)

    def _group(self, statement: Declaration, common: syntax.CommonCause) -> None:
        place, size = self._reader.place(common.model.at), len(statement.names)
        if size < 2 or statement.value is None:
            raise InputError("a common-cause group needs two components or more, and one probability", place)
        model = COMMON_CAUSE_MODELS[common.model.text]
        levels = [size] if model == "beta-factor" else range(FIRST_LEVEL[model], size + 1)
        if not 0 < len(common.factors) <= len(levels):
            wanted = "one factor" if len(levels) == 1 else f"from 1 to {len(levels)} factors"
            raise InputError(
                f"{common.model.text} takes {wanted} for {size} components, not {len(common.factors)}", place
            )
        total, *factors = terms = [self._probability(node) for node in (statement.value, *common.factors)]
        for term, node in zip(terms, (statement.value, *common.factors), strict=True):
            self._builder.require(
                Rule.PROBABILITY, "this value of a common-cause group", term, self._reader.place(node.at)
            )
        if model == "alpha-factor":
            words = "the factors of alpha do not sum to 1; only their ratios count"
            self._builder.warn(place, words, when=differs_from_one(factors))
        members = tuple(self._prefix + name.text for name in statement.names)
        group_name = self._prefix + common.name.text if common.name else ""
        group = CommonCause(group_name, members, model, total, dict(zip(levels, factors, strict=False)))
        for name, event in zip(statement.names, define_group(self._builder, group, members, place), strict=True):
            self._derived(name, event)

    def _depends_on_events(self, node: Expr) -> bool:
        if node.kind != "if":
            return False
        conditions, values = node.args[:-1:2], (*node.args[1::2], node.args[-1])
        has_one = any(self._reader.term(condition, self._scope).type == EVENT for condition in conditions)
        return has_one or any(map(self._depends_on_events, values))

    def _dependent(self, name: Name, node: Expr) -> None:
        """Each branch is a component of its own, which counts only where the conditions lead to it."""
        place, whole_name = self._reader.place(name.at), self._prefix + name.text
        if self._builder.is_set(whole_name):
            self._scope.define(name.text, self._builder.component(whole_name, None, place, place, self._scope), place)
            return
        names = self._builder.model.event_names()

        def branch(node: Expr, way: tuple[Term, ...]) -> Term:
            if not self._depends_on_events(node):
                words = " and ".join(_condition_text(condition, names) for condition in way)
                own, at = f"{whole_name} if {words}", self._reader.place(node.at)
                self._builder.describe(own, name.label and f"{name.label}, if {words}")
                return self._builder.component(own, self._probability(node), at, at, self._scope)
            written, then, *rest = node.args
            condition = self._reader.unowned(written, self._scope)
            if condition.type != EVENT:
                condition = self._reader.typed(written, self._scope, CLAIM, "the condition of 'if'")
            otherwise = rest[0] if len(rest) == 1 else node._replace(args=tuple(rest))
            ways = branch(then, (*way, condition)), branch(otherwise, (*way, build.negate(condition)))
            return build.by_cases(condition, *ways) if condition.type == EVENT else build.choose(condition, *ways)

        self._derived(name, branch(node, ()))

    def _derived(self, name: Name, event: Term) -> None:
        """A component as its author sees it, which the model has as a gate."""
        place = self._reader.place(name.at)
        self._builder.derived_component(self._prefix + name.text, event, place)
        self._scope.define(name.text, event, place)
        for part in self._builder.model.components_of([event]):
            own_name = part.value.removeprefix(self._prefix)
            if own_name not in self._scope.entries and part.value.startswith(self._prefix):
                self._scope.define(own_name, part, place)


def _condition_text(condition: Term, names: dict[Term, str]) -> str:
    """Fit to be part of a name."""
    parameters = {part: part.value for part in postorder((condition,)) if part.op is Op.PARAM}
    text = Notation(names | parameters, 400).text(condition).translate(str.maketrans("[]", "()", "`#"))
    return f"({text})" if " or " in text else text
