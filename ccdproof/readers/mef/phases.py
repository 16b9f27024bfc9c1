"""Alignments. A phase sets house events, and has its share of the mission time, as SCRAM reads it."""

from __future__ import annotations

import contextlib
from collections.abc import Iterator
from dataclasses import replace
from typing import NamedTuple

from ccdproof.core import build
from ccdproof.core.arithmetic import plus
from ccdproof.core.conditions import Rule
from ccdproof.core.errors import LimitError
from ccdproof.core.model import Diagram
from ccdproof.core.names import MISSION_TIME
from ccdproof.core.places import InputError
from ccdproof.core.terms import NUMBER, ONE, Op, Term, make, number
from ccdproof.core.walk import fold, with_args
from ccdproof.readers.builder import Builder
from ccdproof.readers.ccd.scope import BUILT_IN
from ccdproof.readers.mef.definitions import Definitions
from ccdproof.readers.mef.translate import Houses, house_setting
from ccdproof.readers.mef.trees import check_instructions
from ccdproof.readers.mef.xml import Element
from ccdproof.reals.numerals import parse_decimal


class Phase(NamedTuple):
    alignment: str
    name: str  # with its alignment's in front
    share: Term
    houses: Houses
    element: Element


def phases_of(definitions: Definitions, builder: Builder) -> Iterator[Phase]:
    for name, alignment in definitions.named["define-alignment"].items():
        phases = []
        for element in alignment.parts(1, 0):
            if element.tag != "define-phase":
                element.refuse("in an alignment")
            for setting in (setting for setting in element.children if setting.tag != "set-house-event"):
                setting.refuse("in a phase")
            check_instructions(element.children)
            houses = dict(house_setting(setting, definitions) for setting in element.children)
            phases.append(Phase(name, f"{name}.{element['name']}", _share(element), frozenset(houses.items()), element))
        total = plus(*(phase.share for phase in phases))
        builder.require(Rule.ABOUT_ONE, "the time fractions of an alignment", total, alignment.place)
        yield from phases


def _share(phase: Element) -> Term:
    with contextlib.suppress(ValueError, LimitError):
        if 0 < (share := parse_decimal(phase["time-fraction"])) <= 1:
            return number(share)
    raise InputError("a time fraction is a number above 0, and at most 1", phase.place)


class Shortened:
    """Terms as they are in one phase. A component or deviate that depends on the mission time has a copy there."""

    def __init__(self, phase: Phase, builder: Builder) -> None:
        self._phase = phase
        self._builder = builder
        time = builder.model.parameters.get(MISSION_TIME) if phase.share is not ONE else None
        self._memo = {time: build.mul(phase.share, time)} if time else {}

    def __call__(self, term: Term) -> Term:
        return fold(term, self._visit, self._memo)

    def _visit(self, term: Term, args: list[Term]) -> Term:
        component, place = self._builder.model.components.get(term), self._phase.element.place
        if component and (probability := self(component.probability)) is not component.probability:
            return self._builder.component(f"{self._phase.name}.{term.value}", probability, place, place, BUILT_IN)
        model = self._builder.model
        if term.op is Op.PARAM and args[0] is not term.args[0]:
            model.frozen.setdefault(term, f"it has another value in the phase at {place}")
        if (law := model.deviates.get(term)) and (own := tuple(map(self, law.args))) != law.args:
            copy = make(Op.PARAM, NUMBER, tuple(args), f"{self._phase.name}.{term.value}")
            model.deviates[copy], model.origins[copy.value] = law._replace(args=own), model.origins[term.value]
            return copy
        return args[0] if term.op is Op.PARAM and args[0] is not term.args[0] else with_args(term, args)

    def diagram(self, diagram: Diagram) -> Diagram:
        return replace(diagram.rewritten(self), name=f"{self._phase.name}.{diagram.name}")
