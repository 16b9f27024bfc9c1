"""A model as one self-contained `.ccd` file."""

from __future__ import annotations

import textwrap
from collections import Counter
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction

from ccdproof.core import build
from ccdproof.core.deviates import USUAL_LEVEL, with_the_unit
from ccdproof.core.dynamics import CONSTRAINTS, DEPENDENCY, SPARE, DynamicGate, on_standby
from ccdproof.core.lifetimes import CCD_LAWS, Law
from ccdproof.core.model import Call, CommonCause, Diagram, Model, Study
from ccdproof.core.names import COMMON_CAUSE_MODELS, cause_name, in_quotes, quoted, state_label
from ccdproof.core.terms import NUMBER, ONE, ZERO, Op, Role, Term, make
from ccdproof.core.theorem import Theorem
from ccdproof.core.units import HOURS
from ccdproof.core.walk import postorder
from ccdproof.notation.term_text import built_ins_of
from ccdproof.semantics.laws import FORMULAS
from ccdproof.semantics.spelling import Speller
from ccdproof.writers.ccd_units import NotationWithUnits
from ccdproof.writers.plain import aligned, listed
from ccdproof.writers.printable import printable

_LARGEST_UNNAMED = 100  # nodes; so that no expression is too deep to read back
_LARGEST_REPEATED = 12
_WIDTH = 100


def ccd_text(study: Study, diagrams: Mapping[str, Diagram] | None = None) -> tuple[str, list[str]]:
    """The model as it was written, and notes on what had to change. `diagrams` are other forms of its own."""
    model, new = study.written, Speller(_in_ccd_words, for_theorems=False)
    writer = _Writer(model.rewritten(new, Speller(_in_ccd_words, for_theorems=True)))
    writer.write({name: diagram.rewritten(new) for name, diagram in (diagrams or model.diagrams).items()})
    return "\n".join(writer.lines).strip("\n") + "\n", writer.notes


def _in_ccd_words(written: Term, args: Sequence[Term]) -> Term:
    """A built-in that means the same, or else the law's formula."""
    law: Law = written.value
    if law in CCD_LAWS.values():
        return law(*args)
    if law is Law.PERIODIC_TEST and args[1] is args[2]:
        return Law.TESTED(args[0], args[1], args[3])
    if law is Law.GLM and args[0] is ZERO and args[2].op is Op.DIV and args[2].args[0] is ONE:
        return Law.REPAIRABLE(args[1], args[2].args[1], args[3])
    if law is Law.GLM and args[0] is ZERO and args[2].op is Op.CONST and args[2].value:
        return Law.REPAIRABLE(args[1], build.div(ONE, args[2]), args[3])
    return FORMULAS[law](*args)


def _in_quotes(text: str) -> str:
    return in_quotes(printable(" ".join(text.splitlines())))


class _Writer:
    def __init__(self, model: Model) -> None:
        self._model = model
        self.lines: list[str] = []
        self.notes: list[str] = []
        powers = {term: model.units.get(name, Fraction(0)) for name, term in model.parameters.items()}
        self._notation = NotationWithUnits(powers, in_doubt=bool(model.doubts))
        quantities = model.quantities()
        roots = [
            *model.parameters.values(),
            *(component.probability for component in model.components.values()),
            *(end for ends in model.ranges.values() for end in ends),
            *model.gates.values(),
            *(measure.term for measure in quantities.values()),
            *(term for theorem in model.theorems for term in theorem.terms),
        ]
        roots += [diagram.frequency for diagram in model.diagrams.values() if diagram.frequency]
        roots += [*(part for gate in model.dynamic for part in (gate.term, gate.probability)), *model.dormancy.values()]
        terms = list(postorder(roots, children=self._parts))
        self._uses = Counter(arg for term in terms for arg in self._parts(term))
        self._built_ins = {"rest", "always", "never"}.union(*map(built_ins_of, terms))
        self._built_ins |= set(HOURS) if model.units else set()
        self._built_ins |= {"frequency"} if model.frequencies() else set()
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
        self._spares = on_standby(model.dynamic)
        self._groups = {cause: group for group in model.groups for cause in model.components_of(group.events)}

    def _parts(self, term: Term) -> Sequence[Term]:
        call = self._model.deviates.get(term)
        return call.args if call else term.args

    def _head(self, spelled: str, name: str) -> str:
        """A name that is being declared, with its label."""
        label = self._model.labels.get(name)
        return quoted(spelled) + (f" {_in_quotes(label)}" if label else "")

    def _with_unit(self, term: Term, name: str) -> str:
        """The term, written so that it reads back with the unit that `name` has."""
        self._text(term)
        return self._notation.text_in(term, self._model.units.get(name, Fraction(0)))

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

    def _statement(self, text: str, indent: str = "") -> None:
        if len(text) <= _WIDTH or '"' in text or ("`" in text and " " in "".join(text.split("`")[1::2])):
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
        self._declare_inputs([root])
        names, sizes = self._notation.names, dict[Term, int]()
        for term in postorder((root,), names, self._parts):
            sizes[term] = 1 + sum(sizes.get(arg, 1) for arg in self._parts(term))
            limit = _LARGEST_REPEATED if self._uses[term] > 1 else _LARGEST_UNNAMED
            can_be_named = not any(name.op is Op.BOUND for name in term.free) and term is not root
            if term in self._gate_names or (sizes[term] > limit and can_be_named):
                given = self._gate_names.get(term)
                name = self._spelled(given) if given and not indent else self._fresh(f"part{len(names) + 1}")
                self._statement(f"let {self._head(name, given or '')} = {self._notation.text(term)}", indent)
                names[term], sizes[term] = name, 1
        return self._notation.text(root)

    def _value(self, term: Term, name: str = "") -> str:
        """What follows the name of a parameter or component."""
        if term.op is Op.VAR and term not in self._notation.names:
            ends = self._model.ranges.get(term)
            is_default = ends is None or (ends == (ZERO, ONE) and term.role is Role.CHANCE)
            return "" if is_default else f" in [{', '.join(self._with_unit(end, name) for end in ends or ())}]"
        return f" = {self._with_unit(term, name)}"

    def write(self, diagrams: Mapping[str, Diagram]) -> None:
        model, names = self._model, self._notation.names
        self.lines += [f"# Units were in doubt: {printable(str(note))}" for note in model.doubts]
        for term in (*model.parameters.values(), *model.deviates):
            self._parameter(term)
        for event, is_on in model.switches.items():
            names[event] = self._spelled(event.value)
            self._statement(f"let {self._head(names[event], event.value)} = {'always' if is_on else 'never'}")
        if model.switches:
            houses = listed([event.value for event in model.switches])
            self.notes.append(f"house events become `always` or `never`, out of the reach of --set: {houses}")
        lost = [f"initiating event {name}" for each in model.diagrams.values() for name, _ in each.initiators]
        lost += [f"the label of {group.name}" for group in model.groups if group.name in model.labels]
        if lost:
            self.notes.append(f"a .ccd file has no place for these, which are left out: {listed(lost)}")
        self._section()
        for event in model.components:
            self._component(event)
        self._section()
        for name, diagram in diagrams.items():
            self._diagram(diagram, model.diagrams[name])
        for name, gate in self._gates.items():
            text = self._text(gate)
            if name not in self._defined:
                self._statement(f"let {self._head(self._spelled(name), name)} = {text}")
        for dynamic in model.dynamic:
            self._dynamic(dynamic)
        self._section()
        self._measures({name: measure.term for name, measure in (model.tops | model.measures).items()}.items())
        for theorem in model.theorems:
            self._theorem(theorem)

    def _declare_inputs(self, roots: Iterable[Term]) -> None:
        """The parameters and components that the terms use come before them; an average lets either use the other."""
        for part in postorder(
            roots, self._notation.names, lambda part: () if part.op is Op.PARAM else self._parts(part)
        ):
            if part.op is Op.PARAM or (part.role is Role.DECLARED and part.type == NUMBER):
                self._parameter(part)
            elif part in self._model.components:
                self._component(part)

    def _component(self, event: Term) -> None:
        """Unless it has been written."""
        model, names = self._model, self._notation.names
        if event in names:
            return
        component = model.components[event]
        if event in self._groups:
            self._group(self._groups[event])
        elif component.states:
            self._multi_state(component.states)
        else:
            self._declare_inputs([component.probability])
            value = self._value(component.probability)
            standby = self._standby(model.dormancy[event]) if event in self._spares and event in model.dormancy else ""
            names[event] = self._spelled(event.value)
            self._statement(f"component {self._head(names[event], event.value)}{value}{standby}")

    def _standby(self, share: Term) -> str:
        return f" standby {'cold' if share is ZERO else 'hot' if share is ONE else f'warm({self._text(share)})'}"

    def _dynamic(self, gate: DynamicGate) -> None:
        """Those that act on components, whether or not anything uses them."""
        if gate.kind == SPARE and gate.term not in self._gate_names:
            self._statement(f"let {self._fresh('spare_gate')} = {self._text(gate.term)}")
        elif gate.kind in CONSTRAINTS:
            first, *others = map(self._text, gate.term.args)
            chance = "" if gate.probability is ONE else f" with probability {self._text(gate.probability)}"
            self._statement(
                f"{gate.kind} {first}{' -> ' if gate.kind == DEPENDENCY else ', '}{', '.join(others)}{chance}"
            )

    def _parameter(self, term: Term) -> None:
        """Unless it has been written. Open-PSA's deviates are parameters of no name."""
        names, name = self._notation.names, term.value
        if term in names:
            return
        if call := self._model.deviates.get(term):
            args = call.args[:2] if call.name == "lognormal" and call.args[2] is USUAL_LEVEL else call.args
            carrying = with_the_unit(call.name, len(args))
            texts = (self._with_unit(arg, name if index in carrying else "") for index, arg in enumerate(args))
            value = f" ~ {call.name}({', '.join(texts)})"
        else:
            self._declare_inputs(term.args)
            value = self._value(term.args[0] if term.args else term, name)
        names[term] = self._spelled(name)
        self._statement(f"param {self._head(names[term], name)}{value}")

    def _group(self, group: CommonCause) -> None:
        names, spelled = self._notation.names, [self._spelled(member) for member in group.members]
        factors = ", ".join(map(self._text, group.factors.values()))
        model = next(word for word, own in COMMON_CAUSE_MODELS.items() if own == group.model)
        members = ", ".join(map(self._head, spelled, group.members))
        named = f" as {quoted(group.name)}" if group.name else ""
        self._statement(f"component {members} = {self._text(group.total)} common {model}({factors}){named}")
        for cause in self._model.components_of(group.events):
            failed = [name for name, event in zip(spelled, group.events, strict=True) if cause in (event, *event.args)]
            names[cause] = cause_name(group.name, failed)
        names.update(zip(group.events, spelled, strict=True))

    def _multi_state(self, states: tuple[Term, ...]) -> None:
        name = self._spelled(states[0].owner)
        chances = [self._model.components[state].probability for state in states]
        written: list[str] = []
        for index, state in enumerate(states):
            others = (*chances[:index], *chances[index + 1 :])
            is_rest = chances[index].args and chances[index] is build.complement(build.apply(Op.ADD, NUMBER, others))
            has_a_rest = states[0] not in self._model.unit_sums and "= rest" not in "".join(written)
            label, value = state_label(state), "rest" if is_rest and has_a_rest else self._text(chances[index])
            written.append(f"{self._head(label, state.value)} = {value}")
            self._notation.names[state] = f"{name}.{label}"
        self._notation.names[build.negate(states[0])] = name
        self._statement(f"component {self._head(name, states[0].owner)} {{ {', '.join(written)} }}")

    def _measures(self, measures: Iterable[tuple[str, Term]]) -> None:
        for name, term in measures:
            text, spelled = self._with_unit(term, name), self._spelled(name)
            self._statement(f"measure {self._head(spelled, name)} = {text}")
            if term.args and term not in self._notation.names:
                self._notation.names[term] = spelled
                self._notation.set_power(term, self._model.units.get(name))

    def _diagram(self, diagram: Diagram, original: Diagram) -> None:
        if not diagram.has_decision_boxes:
            self.notes.append(
                f"the event tree '{diagram.name}' is not made of decision boxes, so its sequences become measures"
            )
            self._measures((f"{diagram.name}.{name}", diagram.listed_value(name)) for name in diagram.consequences)
            return
        boxes = ", ".join(
            f"{self._text(box.exit('yes'))}?" if box.is_question else self._text(box.exit("no"))
            for box in diagram.boxes
        )
        start = f" from {self._with_unit(original.frequency, original.name)}" if original.frequency else ""
        if original.lists_frequencies:
            self.notes.append(
                f"the sequences of '{diagram.name}' are now listed as probabilities, with their frequencies beside"
            )
        firsts = {paths[0] for paths in diagram.consequences.values()}
        rows = iter(
            aligned(
                [[c if c in ("yes", "no", "skip") else quoted(c) for c in p.cells] for p in diagram.paths if p.cells]
            )
        )
        body = [
            f"  {' '.join(next(rows)) if p.cells else 'when ' + self._text(p.event)} -> "
            + self._head(p.consequence, f"{diagram.name}.{p.consequence}" if p in firsts else "")
            for p in diagram.paths
        ]
        name = self._spelled(diagram.name)
        self._section()
        self._statement(f"diagram {self._head(name, diagram.name)}{start} over {boxes} {{")
        self.lines += [*body, "}", ""]
        for consequence in original.consequences:
            if original.event(consequence).args and original.event(consequence) not in self._gate_names:
                self._notation.names.setdefault(original.event(consequence), f"{name}.{consequence}")
            if original.frequency and self._notation.names.get(original.event(consequence)) == f"{name}.{consequence}":
                term = make(Op.MUL, NUMBER, (original.frequency, original.value(consequence)))
                self._notation.calls[term] = Call("frequency", (original.event(consequence),))
                self._notation.set_power(term, self._model.units.get(original.name))

    def _theorem(self, theorem: Theorem) -> None:
        outside = dict(self._notation.names)
        self._section()
        self.lines.append(
            f"theorem {quoted(theorem.name)} " + (f"{_in_quotes(theorem.title)} {{" if theorem.title else "{")
        )
        hidden = {*outside.values(), *self._built_ins}
        for name, given in theorem.givens.items():
            self._notation.names[given] = self._fresh(name) if name in hidden else name
            self._statement(f"given {quoted(self._notation.names[given])}: {given.type}", indent="  ")
        for index, term in enumerate(theorem.terms):
            self._statement(
                f"{'assume' if index < len(theorem.assumptions) else 'show'} {self._text(term, '  ')}", "  "
            )
        self.lines += [f"  expect {theorem.expect}", "}"] if theorem.expect else ["}"]
        self._notation.names.clear()
        self._notation.names.update(outside)
