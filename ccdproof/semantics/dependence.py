"""What a written term depends on. Nothing is pruned here, so the answer holds whatever the parameters are."""

from __future__ import annotations

from collections.abc import Iterable, Sequence

from ccdproof.core.dynamics import DynamicGate
from ccdproof.core.model import Model
from ccdproof.core.terms import NUMBER, Op, Term
from ccdproof.core.walk import postorder


def gates_behind(model: Model, terms: Sequence[Term]) -> list[DynamicGate]:
    """The dynamic gates that bear on the terms' events, those in their averages left out."""
    if not model.dynamic:
        return []
    from ccdproof.quantify.dynamic.modules import Influences

    events = [part for part in postorder(terms, children=_outside_summaries) if part.type.kind == "event"]
    serials = {gate.serial for gate in Influences(model.dynamic).on([e for e in events if e.ground])}
    return [gate for gate in model.dynamic if gate.serial in serials]


def components_behind(model: Model, terms: Sequence[Term]) -> list[Term]:
    """Those that the terms mention, and those that dynamic gates let bear on them."""
    roots = [*terms, *(gate.term for gate in gates_behind(model, terms))]
    return model.components_of(part for part in postorder(roots, children=_outside_summaries) if not part.args)


def numbers_behind(model: Model, terms: Sequence[Term]) -> list[Term]:
    """The terms, and the numbers of the components and dynamic gates behind them."""
    components = components_behind(model, terms)
    chances = [chance for event in components for chance in model.components[event].chances]
    dormancies = [model.dormancy[event] for event in components if event in model.dormancy]
    return [*terms, *chances, *dormancies, *(gate.probability for gate in gates_behind(model, terms))]


def is_a_parameter(term: Term) -> bool:
    """With a value, or open."""
    return term.op is Op.PARAM or (term.op is Op.VAR and term.type == NUMBER)


def parameters_behind(model: Model, terms: Sequence[Term]) -> set[Term]:
    """Every parameter and open number whose value can change that of one of the terms."""
    return _parameters(model, terms, None, {})


def _parameters(
    model: Model, terms: Iterable[Term], own: Term | None, known: dict[Term, set[Term] | None]
) -> set[Term]:
    """`own` is what a summary around the terms runs over. `known` has the summaries' bodies; None for one under way."""

    def children(term: Term) -> Sequence[Term]:
        if term.op is Op.BESIDE:  # what an index passes over changes no value
            return term.args[:1]
        return () if term is own else model.ranges.get(term) or _outside_summaries(term)

    found: set[Term] = set()
    for part in postorder(numbers_behind(model, list(terms)), children=children):
        if is_a_parameter(part):
            found.add(part)
        elif part.op is Op.SUMMARY:
            body, parameter, *ends = part.args
            if part not in known:
                known[part] = None
                known[part] = _parameters(model, [body], parameter, known) - {parameter}
            if (in_the_body := known[part]) is None:
                raise model.sites[part].error(f"this {part.value} depends on itself, through a component")
            found |= in_the_body | _parameters(model, ends, own, known)
    return found


def _outside_summaries(term: Term) -> Sequence[Term]:
    return () if term.op is Op.SUMMARY else term.args
