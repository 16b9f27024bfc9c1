"""Gates, subsystems and diagrams."""

from __future__ import annotations

from tools.invariance.draft import Draft
from tools.invariance.expressions import some_event
from tools.invariance.syntax import Statement, Term, definition, event, fixed, literal, number


def gates(draft: Draft) -> None:
    draft.events.append(draft.define("let", "g", some_event(draft, 2)))


def subsystem(draft: Draft) -> None:
    kind, argument, first, second = draft.fresh("u"), draft.fresh("x"), draft.fresh("c"), draft.fresh("c")
    gate, constant = draft.pick("and", "or"), draft.probability()
    trigger, dependent = draft.random.sample(draft.simple_components, 2)
    trigger_is_own = draft.chance(0.3)
    has_dependency = draft.chance(0.5)

    def body(prefix: str, probability: Term) -> list[Statement]:
        parts = [
            definition("component", prefix + first, probability),
            definition("component", prefix + second, constant),
        ]
        terms = (event(prefix + first) if trigger_is_own else trigger, fixed(dependent.head), literal(0.25))
        dependency = Statement(f"{prefix}dependency", "dependency {} -> {} with probability {}", terms)
        return [*parts, dependency] if has_dependency else parts

    def failure(prefix: str) -> Term:
        return event(gate, event(prefix + first), event(prefix + second))

    lines = body("", number(argument))
    layout = "".join(f"  {line.layout}\n" for line in lines)
    terms = [term for line in lines for term in line.terms]
    draft.state(kind, f"subsystem {kind}({argument}) {{{{\n{layout}  fails {{}}\n}}}}", *terms, failure(""))
    for _ in draft.times(1, 2):
        name, probability = draft.fresh("i"), draft.probability()
        written_out = (*body(f"{name}.", probability), definition("let", name, failure(f"{name}.")))
        instance = Statement(name, f"instance {name} = {{}}({{}})", (fixed(kind), probability), written_out=written_out)
        draft.statements.append(instance)
        draft.events += [event(f"{name}.{first}"), event(name)]
    if has_dependency:
        draft.events.append(dependent)


def _diagram(draft: Draft) -> list[Term]:
    name, good, poor, bad = draft.fresh("d"), draft.fresh("o"), draft.fresh("o"), draft.fresh("o")
    rows = draft.pick(
        f"yes skip -> {good}  no yes -> {poor}  no no -> {bad}",
        f"yes yes -> {good}  yes no -> {poor}  no skip -> {bad}",
        f"yes yes -> {good}  no no -> {bad}  otherwise -> {poor}",
        f"yes skip -> {good}  skip yes -> {poor}  no no -> {bad}",  # two paths overlap
    )
    first = some_event(draft)
    second = draft.recent([other for other in draft.events if other != first])
    layout = f"diagram {name} from {{}} over {{}}, {{}}{draft.pick('', '', '?')} {{{{ {rows} }}}}"
    draft.state(name, layout, number("/", literal(draft.pick(0.01, 0.5, 3)), number("year")), first, second)
    return [event(f"{name}.{poor}"), event(f"{name}.{bad}")]


def diagrams(draft: Draft) -> None:
    consequences = [consequence for _ in draft.times(1, 2) for consequence in _diagram(draft)]
    # The consequences of two diagrams have no frequency in common, so that choice must be refused.
    chosen = draft.random.sample(consequences, draft.pick(1, 2))
    draft.define("measure", "m", number("frequency", event("or", *chosen) if chosen[1:] else chosen[0]))
    draft.events.append(consequences[-1])
