"""A model as one self-contained `.ccd` file."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping

from ccdproof.core import build
from ccdproof.core.model import Diagram, Model
from ccdproof.core.names import quoted
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Term
from ccdproof.core.theorem import Theorem
from ccdproof.core.walk import postorder
from ccdproof.notation.term_text import Notation, built_ins_of
from ccdproof.writers.plain import aligned
from ccdproof.writers.printable import printable

_LARGEST_UNNAMED = 100  # nodes; so that no expression is too deep to read back
_LARGEST_REPEATED = 12
_WIDTH = 100


def ccd_text(model: Model, diagrams: Mapping[str, Diagram] | None = None) -> tuple[str, list[str]]:
    """The text, and notes on what had to change. `diagrams` are other forms of the model's own."""
    writer = _Writer(model)
    writer.write(diagrams or model.diagrams)
    return "\n".join(writer.lines).strip("\n") + "\n", writer.notes


class _Writer:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.lines: list[str] = []
        self.notes: list[str] = []
        self._notation = Notation({})
        quantities = model.quantities()
        roots = [
            *model.parameters.values(),
            *(component.probability for component in model.components.values()),
            *(end for ends in model.ranges.values() for end in ends),
            *model.gates.values(),
            *(measure.term for measure in quantities.values()),
            *(term for theorem in model.theorems for term in theorem.terms),
        ]
        terms = list(postorder(roots))
        self._uses = Counter(arg for term in terms for arg in term.args)
        self._built_ins = {"rest", "always", "never"}.union(*map(built_ins_of, terms))
        self._taken = {
            *model.parameters,
            *model.gates,
            *model.diagrams,
            *quantities,
            *(e.value for e in model.components),
        }
        self._taken |= {name for theorem in model.theorems for name in theorem.givens}
        # A top gate's name goes to the measure that stands for it.
        clashing = [name for name in model.gates if name in quantities or name in model.diagrams]
        self._gates = {self._fresh(f"{n}.fails") if n in clashing else n: gate for n, gate in model.gates.items()}
        self._gate_names = {gate: name for name, gate in reversed(self._gates.items()) if gate.args}
        self._defined: set[str] = set()

    def _fresh(self, name: str) -> str:
        while name in self._taken or name in self._built_ins:
            name += "_"
        self._taken.add(name)
        return name

    def _spelled(self, name: str) -> str:
        """A name that would hide a built-in which the file needs, or that is taken, is changed."""
        is_new = name not in self._defined
        self._defined.add(name)
        if name not in self._built_ins and "`" not in name and is_new:
            return name
        other = self._fresh(name.replace("`", "'"))
        self.notes.append(f"'{name}' is written as '{other}'")
        return other

    def _statement(self, text: str, name: str = "", indent: str = "") -> None:
        if label := self._model.labels.get(name):
            self.lines.append(f"# {printable(label)}")
        if len(text) <= _WIDTH or ("`" in text and " " in "".join(text.split("`")[1::2])):
            self.lines.append(indent + text)
        else:
            self.lines += textwrap.wrap(
                text,
                _WIDTH,
                initial_indent=indent,
                subsequent_indent=indent + "    ",
                break_long_words=False,
                break_on_hyphens=False,
            )

    def _section(self) -> None:
        if self.lines and self.lines[-1]:
            self.lines.append("")

    def _text(self, root: Term, indent: str = "") -> str:
        """The term, after a `let` for each part that has a name, or is large, or is repeated."""
        names, sizes = self._notation.names, dict[Term, int]()
        for term in postorder((root,), names):
            sizes[term] = 1 + sum(sizes.get(arg, 1) for arg in term.args)
            limit = _LARGEST_REPEATED if self._uses[term] > 1 else _LARGEST_UNNAMED
            can_be_named = not any(name.op is Op.BOUND for name in term.free) and term is not root
            if term in self._gate_names or (sizes[term] > limit and can_be_named):
                given = self._gate_names.get(term)
                name = self._spelled(given) if given and not indent else self._fresh(f"part{len(names) + 1}")
                self._statement(f"let {quoted(name)} = {self._notation.text(term)}", name, indent)
                names[term], sizes[term] = name, 1
        return self._notation.text(root)

    def _value(self, term: Term) -> str:
        """What follows the name of a parameter or component."""
        if term.op is Op.VAR and term not in self._notation.names:
            ends = self._model.ranges.get(term)
            is_default = ends is None or (ends == (ZERO, ONE) and term.value.startswith("P("))
            return "" if is_default else f" in [{', '.join(map(self._text, ends or ()))}]"
        return f" = {self._text(term)}"

    def write(self, diagrams: Mapping[str, Diagram]) -> None:
        model, names = self._model, self._notation.names
        for name, term in model.parameters.items():
            value, names[term] = self._value(term.args[0] if term.args else term), self._spelled(name)
            self._statement(f"param {quoted(names[term])}{value}", name)
        self._section()
        for event, component in model.components.items():
            if not component.states:
                names[event] = self._spelled(event.value)
                self._statement(f"component {quoted(names[event])}{self._value(component.probability)}", event.value)
            elif event is component.states[0]:
                self._multi_state(component.states)
        self._section()
        for name, diagram in diagrams.items():
            self._diagram(diagram, model.diagrams[name])
        for name, gate in self._gates.items():
            text = self._text(gate)
            if name not in self._defined:
                self._statement(f"let {quoted(self._spelled(name))} = {text}", name)
        self._section()
        self._measures({name: measure.term for name, measure in (model.tops | model.measures).items()}.items())
        for theorem in model.theorems:
            self._theorem(theorem)

    def _multi_state(self, states: tuple[Term, ...]) -> None:
        name = self._spelled(states[0].value.rpartition(".")[0])
        chances = [self._model.components[state].probability for state in states]
        written: list[str] = []
        for index, state in enumerate(states):
            others = (*chances[:index], *chances[index + 1 :])
            total = self._model.unit_sums.get(state)
            declared = total.args[0] if total else None
            is_rest = chances[index].args and chances[index] is build.complement(build.apply(Op.ADD, NUMBER, others))
            label = state.value.rpartition(".")[2]
            value = (
                "rest"
                if is_rest and not declared and "= rest" not in "".join(written)
                else self._text(declared or chances[index])
            )
            written.append(f"{quoted(label)} = {value}")
            self._notation.names[state] = f"{name}.{label}"
        self._notation.names[build.negate(states[0])] = name
        self._statement(f"component {quoted(name)} {{ {', '.join(written)} }}")

    def _measures(self, measures: Iterable[tuple[str, Term]]) -> None:
        for name, term in measures:
            text, spelled = self._text(term), self._spelled(name)
            self._statement(f"measure {quoted(spelled)} = {text}")
            if term.args:
                self._notation.names.setdefault(term, spelled)

    def _diagram(self, diagram: Diagram, original: Diagram) -> None:
        events = [box.event for box in diagram.boxes if box.event is not None]
        if not diagram.has_decision_boxes:
            self.notes.append(
                f"the event tree '{diagram.name}' is not made of decision boxes, so its sequences become measures"
            )
            self._measures((f"{diagram.name}.{name}", diagram.value(name)) for name in diagram.consequences)
            return
        boxes = ", ".join(map(self._text, events))
        rows = iter(
            aligned(
                [[c if c in ("yes", "no", "skip") else quoted(c) for c in p.cells] for p in diagram.paths if p.cells]
            )
        )
        body = [
            f"  {' '.join(next(rows)) if p.cells else 'when ' + self._text(p.event)} -> {quoted(p.consequence)}"
            for p in diagram.paths
        ]
        name = self._spelled(diagram.name)
        self._section()
        self._statement(f"diagram {quoted(name)} over {boxes} {{")
        self.lines += [*body, "}", ""]
        for consequence in original.consequences:
            if original.event(consequence).args and original.event(consequence) not in self._gate_names:
                self._notation.names.setdefault(original.event(consequence), f"{name}.{consequence}")

    def _theorem(self, theorem: Theorem) -> None:
        outside = dict(self._notation.names)
        title = printable(theorem.title).replace("\\", "\\\\").replace('"', '\\"')
        self._section()
        self.lines.append(f"theorem {quoted(theorem.name)} " + (f'"{title}" {{' if title else "{"))
        hidden = {*outside.values(), *self._built_ins}
        for name, given in theorem.givens.items():
            self._notation.names[given] = self._fresh(name) if name in hidden else name
            self._statement(f"given {quoted(self._notation.names[given])}: {given.type}", indent="  ")
        for index, term in enumerate(theorem.terms):
            self._statement(
                f"{'assume' if index < len(theorem.assumptions) else 'show'} {self._text(term, '  ')}", indent="  "
            )
        self.lines += [f"  expect {theorem.expect}", "}"] if theorem.expect else ["}"]
        self._notation.names.clear()
        self._notation.names.update(outside)
