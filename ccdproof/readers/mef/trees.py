"""The parts of an event tree, checked whether or not any path reaches them."""

from __future__ import annotations

from collections import Counter
from collections.abc import Collection, Mapping

from ccdproof.core.places import suggestion
from ccdproof.readers.mef.definitions import Definitions, descendants, original_name
from ccdproof.readers.mef.xml import Element

_INSTRUCTIONS = ("collect-formula", "collect-expression", "set-house-event", "if", "block", "rule", "event-tree")


class Tree:
    def __init__(self, element: Element) -> None:
        self.element = element
        self.name = original_name(element)
        self.parts: dict[str, dict[str, Element]] = {"functional-event": {}, "sequence": {}, "branch": {}}
        starts = [part for part in element.children if part.tag == "initial-state"]
        if len(starts) != 1:
            element.fail("an event tree needs one <initial-state>")
        self.start = starts[0]
        self._shared: Mapping[str, Element] = {}
        for part in element.children:
            if part is not self.start:
                kind = part.tag.removeprefix("define-")
                if kind not in self.parts or kind == part.tag:
                    part.refuse("in an event tree")
                first = self.parts[kind].setdefault(part["name"], part)
                if first is not part:
                    part.fail(f"'{part['name']}' is already defined, at {first.place}")
        for event in self.parts["functional-event"].values():
            event.parts(0)
        for sequence in self.parts["sequence"].values():
            check_instructions(sequence.children)

    def check(self, sequences: Mapping[str, Element]) -> None:
        """A sequence that it does not define is that of another tree."""
        self._shared = sequences
        self._check_branches([self.start, *self.parts["branch"].values()])

    def _check_branches(self, pending: list[Element]) -> None:
        while pending:
            branch = pending.pop()
            if not branch.children or branch.children[-1].tag not in ("fork", "sequence", "branch"):
                branch.fail(f"<{branch.tag}> must end in a <fork>, a <sequence> or a <branch>")
            *instructions, end = branch.children
            check_instructions(instructions)
            if end.tag != "fork":
                self.part(end.tag, end["name"], end)
                end.parts(0)
                continue
            self.part("functional-event", end["functional-event"], end)
            states: dict[str, Element] = {}
            for path in end.parts(1, 0):
                if path.tag != "path":
                    path.refuse("in a <fork>")
                if states.setdefault(path["state"], path) is not path:
                    path.fail(f"this fork already has a path for the state '{path['state']}'")
            pending += reversed(end.children)

    def part(self, kind: str, name: str, user: Element) -> Element:
        if name not in self.parts[kind]:
            if kind == "sequence" and name in self._shared:
                return self._shared[name]
            what = f"the {kind.replace('-', ' ')} '{name}' is not defined in the event tree '{self.name}'"
            user.fail(what + suggestion(name, self.parts[kind]))
        return self.parts[kind][name]


def trees_of(elements: Mapping[str, Element]) -> dict[str, Tree]:
    trees = {name: Tree(element) for name, element in elements.items()}
    sequences = [pair for tree in trees.values() for pair in tree.parts["sequence"].items()]
    uses = Counter(name for name, _ in sequences)
    shared = {name: sequence for name, sequence in sequences if uses[name] == 1}
    for tree in trees.values():
        tree.check(shared)
    return trees


def tree_named(trees: Mapping[str, Tree], name: str, user: Element) -> Tree:
    if name not in trees:
        user.fail(f"the event tree '{name}' is not defined{suggestion(name, trees)}")
    return trees[name]


def check_instructions(instructions: list[Element]) -> None:
    pending = instructions[::-1]
    while pending:
        instruction = pending.pop()
        if instruction.tag not in _INSTRUCTIONS:
            instruction.refuse("as an instruction", _INSTRUCTIONS)
        if instruction.attributes.get("direction", "forward") != "forward":
            instruction.refuse(f"with the direction '{instruction['direction']}'")
        if instruction.tag in ("if", "block"):
            pending += reversed(instruction.parts(2, 3)[1:] if instruction.tag == "if" else instruction.children)
        else:
            instruction.parts(0 if instruction.tag in ("rule", "event-tree") else 1)


def check_tests(definitions: Definitions, trees: Collection[Tree]) -> None:
    """A misspelt name would only ever test false. A test on a tree's own branches sees only that tree's forks."""
    if not trees:
        return
    for kind in ("initiating-event", "functional-event"):
        known = dict.fromkeys(element["name"] for element in definitions.elements(f"define-{kind}"))
        for test in definitions.elements(f"test-{kind}"):
            if test["name"] not in known:
                test.fail(f"there is no {kind.replace('-', ' ')} '{test['name']}'{suggestion(test['name'], known)}")
    _check_states(definitions.elements("test-functional-event"), definitions.elements("fork"))
    for tree in trees:
        own = list(descendants([tree.start, *tree.parts["branch"].values()]))
        _check_states(*([part for part in own if part.tag == tag] for tag in ("test-functional-event", "fork")))


def _check_states(tests: list[Element], forks: list[Element]) -> None:
    states: dict[str, list[str]] = {}
    for fork in forks:
        states.setdefault(fork["functional-event"], []).extend(path["state"] for path in fork.children)
    for test in tests:
        if (known := states.get(test["name"])) and test["state"] not in known:
            test.fail(f"no fork on '{test['name']}' has the state '{test['state']}'{suggestion(test['state'], known)}")
