"""Event trees to diagrams: a path for each way from the initial state to a final sequence."""

from __future__ import annotations

from collections import Counter
from collections.abc import Callable, Iterator
from dataclasses import replace
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.arithmetic import times
from ccdproof.core.conditions import Rule
from ccdproof.core.model import Box, Diagram, Path
from ccdproof.core.names import FAILED_STATES, WORKING_STATES
from ccdproof.core.places import suggestion
from ccdproof.core.terms import ALWAYS, EVENT, ONE, Op, Term
from ccdproof.core.walk import conjuncts, postorder
from ccdproof.readers.builder import Builder
from ccdproof.readers.mef.definitions import Definitions, original_name
from ccdproof.readers.mef.expressions import as_claim, as_number
from ccdproof.readers.mef.translate import Houses, Translator, Walk, house_setting
from ccdproof.readers.mef.trees import Tree, tree_named
from ccdproof.readers.mef.xml import Element

MAX_STEPS = 2_000_000


class _State(NamedTuple):
    walk: Walk
    formulas: tuple[Term, ...] = ()
    weight: Term | None = None
    taken: tuple[tuple[Element, str, Term], ...] = ()  # functional event, state, and the formula collected for it
    trail: tuple[Element, ...] = ()  # the named branches and trees entered, to catch cycles
    link: Element | None = None
    draws: tuple[str, ...] = ()


class Walker:
    """Walks one event tree, and those that it links to. `in_phase` gives a condition as it is in the phase at hand."""

    def __init__(
        self,
        trees: dict[str, Tree],
        definitions: Definitions,
        translator: Translator,
        builder: Builder,
        in_phase: Callable[[Term], Term],
    ) -> None:
        self._in_phase = in_phase
        self._trees = trees
        self._definitions = definitions
        self._translator = translator
        self._builder = builder
        self._steps = 0
        self._at_forks: dict[Houses, None] = {}
        self.visited: dict[Tree, None] = {}

    def diagram(
        self, tree: Tree, walk: Walk, given: Callable[[Houses], Term], sequences: dict[str, Element]
    ) -> Diagram:
        """Each path lies within the event that is `given` for the house events at its end.

        `sequences` has those that got a plain name, in this phase or an earlier one.
        """
        self._steps, self._at_forks = 0, {}
        ends = list(self._ends(tree, _State(walk, trail=(tree.element,))))
        settings = dict.fromkeys(state.walk.houses for state, _, _ in ends) | self._at_forks
        within = {houses: given(houses) for houses in settings}
        used = {event for state, _, _ in ends for event, _, _ in state.taken}
        events = [e for visited in self.visited for e in visited.parts["functional-event"].values() if e in used]
        own = (home.part("sequence", end["name"], end) for _, home, end in ends if home is tree)
        for sequence in own:
            sequences.setdefault(original_name(sequence), sequence)
        paths = []
        for state, home, end in ends:
            sequence = home.part("sequence", end["name"], end)
            name = original_name(sequence)
            name = name if sequences.setdefault(name, sequence) is sequence else f"{home.name}.{name}"
            self._builder.describe(f"{tree.name}.{name}", sequence.note("label"))
            labels = {event: label for event, label, _ in state.taken}
            cells = tuple(labels.get(event, "skip") for event in events)
            formula = build.all_of((within[state.walk.houses], *state.formulas), EVENT)
            paths.append(Path(cells, name, formula, end.place, state.weight, state.draws))
        paths = _with_repeats_apart(paths)
        boxes = tuple(Box(event.note("label") or original_name(event), None, {}) for event in events)
        # A path may be missing at any fork, so only what every setting rules out needs none.
        outside = build.negate(build.any_of(within.values(), EVENT))
        diagram = Diagram(tree.name, boxes, tuple(paths), tree.element.place, is_event_tree=True, outside=outside)
        return _with_decision_boxes(diagram, events, [state for state, _, _ in ends])

    def _ends(self, first: Tree, start: _State) -> Iterator[tuple[_State, Tree, Element]]:
        pending = [(first, first.start, self._enter(first.start, start))]
        while pending:
            tree, branch, state = pending.pop()
            self.visited[tree] = None
            end = branch.children[-1]
            if end.tag == "fork":
                pending += [(tree, path, after) for path, after in reversed(self._fork(tree, end, state))]
            elif end.tag == "branch":
                pending.append((tree, *self._past_named_branches(tree, branch, state)))
            else:
                state = self._run(tree.part("sequence", end["name"], end), state)
                if state.link is None:
                    yield state, tree, end
                    continue
                linked = tree_named(self._trees, state.link["name"], state.link)
                state = _entering(
                    state._replace(link=None, walk=state.walk._replace(states=())), linked.element, state.link
                )
                pending.append((linked, linked.start, self._enter(linked.start, state)))

    def _fork(self, tree: Tree, fork: Element, state: _State) -> list[tuple[Element, _State]]:
        event = tree.part("functional-event", fork["functional-event"], fork)
        if any(event is earlier for earlier, _, _ in state.taken):
            fork.fail(f"this path has already forked on '{event['name']}'")
        self._at_forks[state.walk.houses] = None
        ways = []
        for path in fork.children:
            walk = state.walk._replace(states=(*state.walk.states, (event["name"], path["state"])))
            own = self._enter(path, state._replace(walk=walk))
            branch, after = self._past_named_branches(tree, path, own)
            label = "skipped" if path["state"] == "skip" else path["state"]  # a diagram keeps "skip" for itself
            if _is_a_draw(state, own) or _is_a_draw(state, after):
                after = after._replace(draws=(*state.draws, f"{event['name']} = {label}"))
            ways.append((branch, after._replace(taken=(*state.taken, (event, label, _collected(state, after))))))
        return ways

    def _past_named_branches(self, tree: Tree, branch: Element, state: _State) -> tuple[Element, _State]:
        """Runs on to the next fork or sequence."""
        while (end := branch.children[-1]).tag == "branch":
            branch = tree.part("branch", end["name"], end)
            state = self._enter(branch, _entering(state, branch, end))
        return branch, state

    def _enter(self, branch: Element, state: _State) -> _State:
        """Run the instructions that come before a branch's fork or end."""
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
                pending += [(way, rules) for way in (ways[:1] if self._holds(condition, state.walk) else ways[1:])]
            else:
                state = self._execute(instruction, state)
        return state

    def _holds(self, condition: Element, walk: Walk) -> bool:
        claim = self._in_phase(as_claim(self._translator.expression(condition, "", walk)))
        if any(part in self._builder.model.deviates for part in postorder((claim,))):
            words = "this condition is settled at the means, even in `uncertainty`"
            self._builder.warn(condition.place, words)
        return self._builder.chooses_paths(claim, condition.place)

    def _execute(self, instruction: Element, state: _State) -> _State:
        if state.link is not None:
            instruction.fail("nothing can follow a link to another event tree")
        if instruction.tag == "event-tree":
            return state._replace(link=instruction)
        (argument,) = instruction.parts(1)
        if instruction.tag == "collect-formula":
            return state._replace(formulas=(*state.formulas, self._translator.formula(argument, state.walk)))
        if instruction.tag == "collect-expression":
            factor = as_number(self._translator.expression(argument, "", state.walk))
            self._builder.require(Rule.NOT_NEGATIVE, "this collected expression", factor, argument.place)
            return state._replace(weight=times(state.weight or ONE, factor))
        house, value = house_setting(instruction, self._definitions)
        return state._replace(
            walk=state.walk._replace(houses=state.walk.houses - {(house, not value)} | {(house, value)})
        )


def _collected(before: _State, after: _State) -> Term:
    return build.all_of(after.formulas[len(before.formulas) :], EVENT)


def _is_a_draw(before: _State, after: _State) -> bool:
    """Whether the way between them collects an expression and no formula."""
    return _collected(before, after) is ALWAYS and (after.weight or ONE) is not (before.weight or ONE)


def _with_repeats_apart(paths: list[Path]) -> list[Path]:
    """A weighted path with no formula, or with just those of another, can only be meant as an alternative."""
    uses = Counter((path.consequence, path.event) for path in paths)

    def stands_apart(path: Path) -> bool:
        return (path.weight or ONE) is not ONE and (path.event is ALWAYS or uses[path.consequence, path.event] > 1)

    return [path._replace(draws=(f"path {row}",)) if stands_apart(path) else path for row, path in enumerate(paths)]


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
            if formula is not ALWAYS or label.lower() in (*WORKING_STATES, *FAILED_STATES):
                collected[event].setdefault(formula, label.lower())
    boxes = []
    for box, formulas in zip(diagram.boxes, collected.values(), strict=True):
        formula, label = next(iter(formulas.items()), (ALWAYS, ""))
        works = label in WORKING_STATES or (label not in FAILED_STATES and formula.op is Op.NOT)
        failure = build.negate(formula) if works else formula
        boxes.append(
            Box(
                box.name.removesuffix("?"),
                failure,
                {"yes": build.negate(failure), "no": failure},
                box.name.endswith("?"),
            )
        )
    regular = replace(diagram, boxes=tuple(boxes))
    rows = []
    for path, state in zip(diagram.paths, states, strict=True):
        found = {event: formula for event, _, formula in state.taken}
        cells = tuple(
            next((label for label, exit_ in box.exits.items() if exit_ is found.get(event)), "skip")
            for box, event in zip(boxes, events, strict=True)
        )
        rows.append(regular.row(cells, path.consequence, path.place))
        if path.weight or set(conjuncts((rows[-1].event,))) != set(conjuncts((path.event,))):
            return diagram
    return replace(regular, paths=tuple(rows))
