"""Event trees to diagrams: a path for each way from the initial state to a final sequence. Trusted."""

from __future__ import annotations

from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.errors import suggestion
from ccdproof.core.model import Box, Diagram, Path
from ccdproof.core.terms import ALWAYS, EVENT, NUMBER, ONE, Op, Term, make, variable
from ccdproof.core.walk import conjuncts
from ccdproof.readers.builder import Builder
from ccdproof.readers.mef.definitions import Definitions, original_name
from ccdproof.readers.mef.expressions import add, as_claim, as_number, mul
from ccdproof.readers.mef.translate import Translator, Walk, house_value
from ccdproof.readers.mef.xml import Element

MAX_STEPS = 2_000_000
_INSTRUCTIONS = (
    "collect-formula",
    "collect-expression",
    "set-house-event",
    "if",
    "block",
    "rule",
    "event-tree",
)
_WORKING = ("success", "yes", "works", "working", "w", "s", "ok", "up")
_FAILED = ("failure", "no", "fails", "failed", "fail", "f", "down")


class Tree:
    """The parts of a `<define-event-tree>`, by name."""

    def __init__(self, element: Element) -> None:
        self.element = element
        self.name = original_name(element)
        self.parts: dict[str, dict[str, Element]] = {"functional-event": {}, "sequence": {}, "branch": {}}
        starts = [part for part in element.children if part.tag == "initial-state"]
        if len(starts) != 1:
            element.fail("an event tree needs one <initial-state>")
        self.start = starts[0]
        for part in element.children:
            if part is not self.start:
                kind = part.tag.removeprefix("define-")
                if kind not in self.parts or kind == part.tag:
                    part.refuse("in an event tree")
                first = self.parts[kind].setdefault(part["name"], part)
                if first is not part:
                    part.fail(f"'{part['name']}' is already defined, at {first.place}")
        self._check_references([*self.parts["sequence"].values(), *self.parts["branch"].values(), self.start])

    def _check_references(self, pending: list[Element]) -> None:
        """Also in the parts that no path reaches."""
        while pending:
            element = pending.pop()
            if element.tag == "fork":
                self.part("functional-event", element["functional-event"], element)
            elif element.tag in ("sequence", "branch"):
                self.part(element.tag, element["name"], element)
                element.parts(0)
            elif not element.tag.startswith("define-") and element.tag not in (
                "initial-state",
                "path",
                *_INSTRUCTIONS,
            ):
                element.refuse("in an event tree", _INSTRUCTIONS)
            if not element.tag.startswith(("collect-", "set-")):
                pending += reversed(element.children[element.tag == "if" :])

    def part(self, kind: str, name: str, user: Element) -> Element:
        if name not in self.parts[kind]:
            what = f"the {kind.replace('-', ' ')} '{name}' is not defined in the event tree '{self.name}'"
            user.fail(what + suggestion(name, self.parts[kind]))
        return self.parts[kind][name]


def tree_named(trees: dict[str, Tree], name: str, user: Element) -> Tree:
    if name not in trees:
        user.fail(f"the event tree '{name}' is not defined{suggestion(name, trees)}")
    return trees[name]


class _State(NamedTuple):
    walk: Walk
    formulas: tuple[Term, ...] = ()
    weight: Term = ONE
    branch: Term = ALWAYS
    taken: tuple[tuple[Element, str, Term], ...] = ()  # functional event, state, and the formula collected for it
    trail: tuple[Element, ...] = ()  # the named branches and trees entered, to catch cycles
    link: Element | None = None


class Walker:
    """Walks one event tree, and those that it links to, for one initiating event."""

    def __init__(
        self, trees: dict[str, Tree], definitions: Definitions, translator: Translator, builder: Builder
    ) -> None:
        self._trees = trees
        self._definitions = definitions
        self._translator = translator
        self._builder = builder
        self._shares: dict[Term, None] = {}
        self._placeholders: list[Term] = []
        self._steps = 0
        self.visited: dict[Tree, None] = {}

    def diagram(self, tree: Tree, initiator: str) -> Diagram:
        ends = list(self._ends(tree, initiator))
        used = {event for state, _, _ in ends for event, _, _ in state.taken}
        events = [e for visited in self.visited for e in visited.parts["functional-event"].values() if e in used]
        homes: dict[str, Tree] = {}
        paths = []
        for state, home, end in ends:
            name = original_name(home.parts["sequence"][end["name"]])
            name = name if homes.setdefault(name, home) is home else f"{home.name}.{name}"
            labels = {event: label for event, label, _ in state.taken}
            cells = tuple(labels.get(event, "skip") for event in events)
            paths.append(Path(cells, name, build.all_of(state.formulas, EVENT), end.place, state.weight, state.branch))
        boxes = tuple(Box(event.note("label") or original_name(event), None, {}) for event in events)
        diagram = Diagram(
            tree.name, boxes, tuple(paths), tree.element.place, tuple(self._shares), tuple(self._placeholders)
        )
        return _with_decision_boxes(diagram, events, [state for state, _, _ in ends])

    def _ends(self, first: Tree, initiator: str) -> Iterator[tuple[_State, Tree, Element]]:
        pending = [
            (
                first,
                first.start,
                self._enter(first.start, _State(Walk(initiator=initiator), trail=(first.element,))),
            )
        ]
        while pending:
            tree, branch, state = pending.pop()
            self.visited[tree] = None
            end = branch.children[-1]
            if end.tag == "fork":
                pending += [(tree, path, after) for path, after in reversed(self._fork(tree, end, state))]
            elif end.tag == "branch":
                target = tree.part("branch", end["name"], end)
                pending.append((tree, target, self._scaled(self._enter, target, _entering(state, target, end))))
            else:
                state = self._scaled(self._run, tree.part("sequence", end["name"], end), state)
                if state.link is None:
                    yield state, tree, end
                    continue
                linked = tree_named(self._trees, state.link["name"], state.link)
                state = _entering(state._replace(link=None), linked.element, state.link)
                pending.append((linked, linked.start, self._scaled(self._enter, linked.start, state)))

    def _scaled(self, run: Callable[[Element, _State], _State], element: Element, state: _State) -> _State:
        """Run instructions that no fork chooses between, so that what they collect is a share by itself."""
        after = run(element, state._replace(weight=ONE))
        if after.weight is not ONE:
            self._shares[after.weight] = None
        return after._replace(weight=mul(state.weight, after.weight) if after.weight is not ONE else state.weight)

    def _fork(self, tree: Tree, fork: Element, state: _State) -> list[tuple[Element, _State]]:
        event = tree.part("functional-event", fork["functional-event"], fork)
        if any(event is earlier for earlier, _, _ in state.taken):
            fork.fail(f"this path has already forked on '{event['name']}'")
        paths: dict[str, tuple[Element, _State]] = {}
        for path in fork.parts(1, 0):
            if path.tag != "path":
                path.refuse("in a <fork>")
            if path["state"] in paths:
                path.fail(f"this fork already has a path for the state '{path['state']}'")
            walk = state.walk._replace(states=(*state.walk.states, (event["name"], path["state"])))
            paths[path["state"]] = (
                path,
                self._enter(path, state._replace(walk=walk, formulas=(), weight=ONE)),
            )
        weights = [own.weight for _, own in paths.values()]
        by_weight = any(weight is not ONE for weight in weights) and not any(own.formulas for _, own in paths.values())
        self._shares |= dict.fromkeys([add(*weights)] if by_weight else [w for w in weights if w is not ONE])
        branches = self._exclusive_events(tree, len(paths)) if by_weight else [ALWAYS] * len(paths)
        return [
            (
                path,
                own._replace(
                    formulas=state.formulas + own.formulas,
                    weight=build.mul(state.weight, own.weight),
                    branch=build.all_of((state.branch, branch), EVENT),
                    taken=(*state.taken, (event, label, build.all_of(own.formulas, EVENT))),
                ),
            )
            for (label, (path, own)), branch in zip(paths.items(), branches, strict=True)
        ]

    def _exclusive_events(self, tree: Tree, count: int) -> list[Term]:
        """Fresh events of which exactly one occurs."""
        coins = [variable(f"{tree.name}#{len(self._placeholders) + index}", EVENT) for index in range(count - 1)]
        self._placeholders += coins
        return [
            build.all_of((*map(build.negate, coins[:index]), *coins[index : index + 1]), EVENT)
            for index in range(count)
        ]

    def _enter(self, branch: Element, state: _State) -> _State:
        """Run the instructions that come before a branch's fork or end."""
        if not branch.children or branch.children[-1].tag not in ("fork", "sequence", "branch"):
            branch.fail(f"<{branch.tag}> must end in a <fork>, a <sequence> or a <branch>")
        state = self._run(branch, state, len(branch.children) - 1)
        if state.link is not None:
            state.link.fail("a link to another event tree belongs in a <define-sequence>")
        return state

    def _run(self, block: Element, state: _State, count: int | None = None) -> _State:
        pending: list[tuple[Element, tuple[Element, ...]]] = [(item, ()) for item in reversed(block.children[:count])]
        self._steps += 1 + len(state.taken)
        while pending or self._steps > MAX_STEPS:
            self._steps += 1
            if self._steps > MAX_STEPS:
                block.fail(f"this event tree is too large: the limit is {MAX_STEPS:,} steps over all its paths")
            instruction, rules = pending.pop()
            if instruction.tag == "rule":
                known = self._definitions.named["define-rule"]
                if instruction["name"] not in known:
                    instruction.fail(
                        f"the rule '{instruction['name']}' is not defined{suggestion(instruction['name'], known)}"
                    )
                instruction, rules = (
                    known[instruction["name"]],
                    _extended(rules, known[instruction["name"]], instruction),
                )
            if instruction.tag in ("block", "define-rule"):
                pending += [(item, rules) for item in reversed(instruction.children)]
            elif instruction.tag == "if":
                condition, *ways = instruction.parts(2, 3)
                holds = self._builder.values.truth(as_claim(self._translator.expression(condition, "", state.walk)))
                if holds is None:
                    condition.fail("this condition depends on an open parameter")
                pending += [(way, rules) for way in (ways[:1] if holds else ways[1:])]
            else:
                state = self._execute(instruction, state)
        return state

    def _execute(self, instruction: Element, state: _State) -> _State:
        if instruction.tag not in _INSTRUCTIONS:
            instruction.refuse("as an instruction", _INSTRUCTIONS)
        if state.link is not None:
            instruction.fail("nothing can follow a link to another event tree")
        if instruction.tag == "event-tree":
            return state._replace(link=instruction)
        (argument,) = instruction.parts(1)
        if instruction.tag == "collect-formula":
            return state._replace(formulas=(*state.formulas, self._translator.formula(argument, state.walk)))
        if instruction.tag == "collect-expression":
            factor = as_number(self._translator.expression(argument, "", state.walk))
            self._builder.require_nonnegative("this collected expression", factor, argument.place)
            # Even a factor of 1 marks the path as one whose probability is added to its sequence's.
            return state._replace(
                weight=build.mul(state.weight, make(Op.ABS, NUMBER, (ONE,)) if factor is ONE else factor)
            )
        if instruction.attributes.get("direction", "forward") != "forward":
            instruction.refuse(f"with the direction '{instruction['direction']}'")
        reference = Element(
            "house-event",
            {"name": instruction["name"]},
            instruction.source,
            instruction.offset,
        )
        house, value = self._definitions.resolve(reference, ""), house_value(argument)
        return state._replace(
            walk=state.walk._replace(houses=state.walk.houses - {(house, not value)} | {(house, value)})
        )


def _extended(trail: tuple[Element, ...], target: Element, user: Element) -> tuple[Element, ...]:
    if target in trail:
        user.fail(f"this is a cycle: {' -> '.join(item['name'] for item in (*trail[trail.index(target) :], target))}")
    return (*trail, target)


def _entering(state: _State, target: Element, user: Element) -> _State:
    return state._replace(trail=_extended(state.trail, target, user))


def _with_decision_boxes(diagram: Diagram, events: list[Element], states: list[_State]) -> Diagram:
    """Where each functional event collects one formula or its complement, the tree is an ordinary diagram."""
    collected: dict[Element, dict[Term, str]] = {event: {} for event in events}
    for state in states:
        for event, label, formula in state.taken:
            if formula is not ALWAYS or label.lower() in (*_WORKING, *_FAILED):
                collected[event].setdefault(formula, label.lower())
    boxes = []
    for box, formulas in zip(diagram.boxes, collected.values(), strict=True):
        formula, label = next(iter(formulas.items()), (ALWAYS, ""))
        works = label in _WORKING or (label not in _FAILED and formula.op is Op.NOT)
        failure = build.negate(formula) if works else formula
        boxes.append(Box(box.name, failure, {"yes": build.negate(failure), "no": failure}))
    regular = replace(diagram, boxes=tuple(boxes))
    rows = []
    for path, state in zip(diagram.paths, states, strict=True):
        found = {event: formula for event, _, formula in state.taken}
        cells = tuple(
            next((label for label, exit_ in box.exits.items() if exit_ is found.get(event)), "skip")
            for box, event in zip(boxes, events, strict=True)
        )
        rows.append(regular.row(cells, path.consequence, path.place))
        if path.weight is not ONE or set(conjuncts((rows[-1].event,))) != set(conjuncts((path.event,))):
            return diagram
    return replace(regular, paths=tuple(rows))
