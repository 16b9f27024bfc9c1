"""Imports of a small fault tree in each format. Each also knows the same tree in `.ccd` statements."""

from __future__ import annotations

from dataclasses import replace
from typing import NamedTuple

from tools.invariance.draft import Draft
from tools.invariance.syntax import Statement, definition, event, literal, number, text_of


class _Tree(NamedTuple):
    top: str
    gate: str
    rates: dict[str, float]
    clock: str
    mission_time: float  # its format's default

    def statements(self) -> tuple[Statement, ...]:
        laws = {name: number("exponential", literal(rate), number(self.clock)) for name, rate in self.rates.items()}
        components = [definition("component", name, law) for name, law in laws.items()]
        if self.gate == "wsp":  # Galileo's `dorm=1`
            components[-1] = replace(components[-1], layout=components[-1].layout + " standby hot")
        gate = {"pand": "priority_and", "wsp": "spare"}.get(self.gate, self.gate)
        return (
            definition("param", self.clock, literal(self.mission_time)),
            *components,
            definition("let", self.top, event(gate, *map(event, self.rates))),
        )


def _tree(draft: Draft, mission_time: float, *gates: str) -> _Tree:
    rates = {draft.fresh("c"): float(f"{draft.pick(0.1, 0.5, 1) / mission_time:.1g}") for _ in range(2)}
    return _Tree(draft.fresh("g"), draft.pick(*gates), rates, draft.fresh("t"), mission_time)


def _ccd(draft: Draft) -> tuple[_Tree, str]:
    tree = _tree(draft, 50, "and", "or", "pand")
    return tree, text_of(tree.statements())


def _galileo(draft: Draft) -> tuple[_Tree, str]:
    tree = _tree(draft, 1, "and", "or", "pand", "wsp")
    inputs = " ".join(f'"{name}"' for name in tree.rates)
    events = "".join(f'"{name}" lambda={rate} dorm=1;\n' for name, rate in tree.rates.items())
    return tree, f'toplevel "{tree.top}";\n"{tree.top}" {tree.gate} {inputs};\n{events}'


def _open_psa(draft: Draft) -> tuple[_Tree, str]:
    tree = _tree(draft, 8760, "and", "or")
    inputs = "".join(f'<basic-event name="{name}"/>' for name in tree.rates)
    events = "".join(
        f'<define-basic-event name="{name}"><exponential><float value="{rate}"/><system-mission-time/></exponential>'
        "</define-basic-event>\n"
        for name, rate in tree.rates.items()
    )
    gate = f'<define-gate name="{tree.top}"><{tree.gate}>{inputs}</{tree.gate}></define-gate>\n'
    return tree, f'<opsa-mef><define-fault-tree name="tree">\n{gate}{events}</define-fault-tree></opsa-mef>\n'


_WRITERS = {"ccd": _ccd, "dft": _galileo, "xml": _open_psa}


def imports(draft: Draft) -> None:
    formats = draft.random.sample(sorted(_WRITERS), draft.pick(1, 2, 2, 3))
    # The two formats have different defaults for the one mission time, so neither import can be written out alone.
    defaults_clash = {"dft", "xml"} <= set(formats)
    if defaults_clash and draft.chance(0.5):
        draft.settings["mission_time"] = "2"
    for suffix in formats:
        tree, text = _WRITERS[suffix](draft)
        file = f"part.{suffix}"
        written_out = () if defaults_clash else tree.statements()
        draft.statements.append(
            Statement(tree.top, f'import "{file}"', (), tuple(tree.rates), {file: text}, written_out)
        )
        draft.events += [event(next(iter(tree.rates))), event(tree.top)]
