"""The families of declarations that a model is drawn from. Each adds a few statements to a draft.

A model takes only some of the families, so that it stays small and each feature often decides its results.
A new input format is one more function here: its import carries the file, and the same written out.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from tools.invariance.draft import Draft
from tools.invariance.families import components, dynamic, imports, measures, parameters, structures, theorems


class Family(NamedTuple):
    add: Callable[[Draft], None]
    share: float  # of the models


# In the order in which one may use another.
FAMILIES = (
    Family(parameters.fixed_parameters, 0.5),
    Family(parameters.open_parameters, 0.25),
    Family(components.simple_components, 1),
    Family(components.ranged_component, 0.2),
    Family(components.multi_state_component, 0.12),
    Family(components.common_cause_group, 0.12),
    Family(components.dependent_component, 0.12),
    Family(imports.imports, 0.2),
    Family(structures.gates, 0.4),
    Family(structures.subsystem, 0.2),
    Family(dynamic.priority_gates, 0.25),
    Family(dynamic.spare_gates, 0.25),
    Family(dynamic.dependencies, 0.25),
    Family(dynamic.restriction, 0.06),
    Family(structures.gates, 0.4),
    Family(structures.diagrams, 0.2),
    Family(measures.probabilities, 1),
    Family(measures.numbers, 0.5),
    Family(measures.averages, 0.35),
    Family(theorems.about_a_given_event, 0.4),
    Family(theorems.about_a_given_number, 0.25),
    Family(theorems.about_a_given_list, 0.05),
    Family(theorems.about_an_extreme, 0.1),
    Family(theorems.about_sets, 0.2),
)
