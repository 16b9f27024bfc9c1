"""Rewrites of a model's statements and names that keep its meaning."""

from __future__ import annotations

from dataclasses import replace
from random import Random

from tools.invariance.syntax import Model, Statement, Term, definition, event, literal, number, text_of

# Names that a program might take for something else: for its own variables, another script, or each other.
_STYLES = ("v{}", "gate{}", "x_{}", "λ{}", "P{}", "the_same_long_beginning_for_every_name_in_the_model_{}")


def rename(model: Model, seed: str) -> Model:
    random = Random(seed)
    style, words = random.choice(_STYLES), model.words()
    serials = random.sample(range(len(words)), len(words))
    return replace(model, spelling={word: style.format(serial) for word, serial in zip(words, serials, strict=True)})


def shadow(model: Model, seed: str) -> Model:
    """Gives each given and bound variable of a theorem the name of a definition that the theorem does not mention."""
    spelling = {}
    for theorem in model.stating("theorem"):
        free = [other for other in model.stating("let", "component", "param") if not other.defines & theorem.names()]
        needed = _needed_by(theorem, model)
        for local in sorted(theorem.names() - model.defined()):
            # A mix-up does most harm where the theorem needs the definition, and it is more than a bare variable.
            odds = {other.label: (other.label in needed) + (other.keyword == "let") for other in free}
            if free:
                chosen = max(free, key=lambda other: odds[other.label] / 2 + _luck(seed + local, other))
                free.remove(chosen)
                spelling[local] = chosen.label
    return replace(model, spelling=spelling)


def _needed_by(theorem: Statement, model: Model) -> set[str]:
    needed = theorem.names()
    for statement in reversed(model.statements):
        if statement.defines & needed:
            needed |= statement.names()
    return needed


def _luck(seed: str, statement: Statement) -> float:
    return Random(f"{seed} {statement.label}").random()


def reorder_statements(model: Model, seed: str) -> Model:
    waiting = sorted(model.statements, key=lambda statement: _luck(seed, statement))
    undefined = model.defined()
    placed = []
    while waiting:
        ready = next(statement for statement in waiting if not statement.names() & undefined)
        waiting.remove(ready)
        placed.append(ready)
        undefined -= ready.defines
    return model.having(placed)


def reverse_imports(model: Model, seed: str) -> Model:
    return model.having([*reversed(model.stating("import")), *model.without("import").statements])


def write_out(model: Model, seed: str) -> Model:
    """Puts its parts in place of each import and instance."""
    return model.having(part for statement in model.statements for part in statement.written_out or [statement])


def move_to_an_import(model: Model, seed: str) -> Model:
    keywords = [statement.keyword for statement in model.statements]
    first_result = min(keywords.index(word) for word in ("diagram", "measure", "theorem") if word in keywords)
    cut = round(Random(seed).uniform(0.3, 1) * first_result)
    moved = model.statements[:cut]
    files = {name: text for statement in moved for name, text in statement.files.items()}
    files["moved.ccd"] = text_of(moved)
    return model.having([Statement("moved", 'import "moved.ccd"', files=files), *model.statements[cut:]])


def add_unused(model: Model, seed: str) -> Model:
    """The new component has a parameter of its own: one that is unused can still limit the parameters in it."""
    random = Random(seed)
    known = event(random.choice([component.label for component in model.stating("component")] or ["always"]))
    extras = [
        Statement("new1", random.choice(["param new1 = 0.5", "param new1 in [0.25, 0.5]", "param new1"])),
        definition("component", "new2", number("new1")),
        definition("let", "new3", event(random.choice(["and", "or"]), known, event("new2"))),
        definition("let", "new4", number("/", literal(1), number("P", known))),
    ]
    results = model.stating("theorem")
    return model.having([*model.without("theorem").statements, *extras, *results])


def only_averages(model: Model) -> Model:
    """Without the results that may depend on the present value of the time."""
    timeless: set[str] = set()

    def is_timeless(term: Term) -> bool:
        if term.head in ("average", "peak"):
            return True
        return term.head in timeless if term.is_name else all(map(is_timeless, term.args))

    for statement in model.stating("measure", "theorem"):
        if all(map(is_timeless, statement.terms)):
            timeless.add(statement.label)
    results = [statement for statement in model.statements if statement.label in timeless]
    return model.having([*model.without("measure", "theorem").statements, *results])


def move_the_present(model: Model, seed: str) -> Model:
    """Keeps the meaning of `only_averages`. The time goes to the far end of its span."""

    def moved(present: Term) -> Statement:
        is_early = float(present.head) <= model.horizon / 2
        return definition("param", model.time, literal(model.horizon if is_early else 0))

    return model.having(moved(one.terms[0]) if one.label == model.time else one for one in model.statements)
