"""The metamorphic relations: each says what must agree, given a model and a seed."""

from __future__ import annotations

from collections.abc import Callable

from tools.invariance import conversions, cross_checks, statement_rewrites, term_rewrites
from tools.invariance.comparison import Comparison, compare
from tools.invariance.product import enclosures, verdicts
from tools.invariance.syntax import Model

Rewrite = Callable[[Model, str], Model]
Relation = Callable[[Model, str], Comparison | None]  # None where it does not apply


def unchanged_by(rewrite: Rewrite, may_refuse: bool = False) -> Relation:
    def relation(model: Model, seed: str) -> Comparison | None:
        rewritten = rewrite(model, seed)
        if rewritten.sources() == model.sources():
            return None
        comparison = compare(model.sources(), rewritten.sources(), rewritten.spelt, may_refuse)
        _require_every_result(comparison, rewritten)
        return comparison

    return relation


def _require_every_result(comparison: Comparison, model: Model) -> None:
    """Only results that both sides give are compared, so one that is lost would otherwise pass."""
    for keyword, results in (("measure", enclosures(model.sources())), ("theorem", verdicts(model.sources()))):
        lost = [one.label for one in model.stating(keyword) if results and model.spelt(one.label) not in results]
        if lost:
            comparison.faults.setdefault("lost result", f"the second gives no result for {lost[0]}")


def _with_imports(relation: Relation) -> Relation:
    return lambda model, seed: relation(model, seed) if len(model.stating("import")) > 1 else None


def _averages_ignore_the_present(model: Model, seed: str) -> Comparison | None:
    averages = statement_rewrites.only_averages(model)
    if not averages.stating("measure"):
        return None
    # A diagram's consequences are results too, and they do depend on the present.
    kept = {statement.label for statement in averages.stating("measure", "theorem")}
    moved = statement_rewrites.move_the_present(averages, seed)
    return compare(averages.sources(), moved.sources(), lambda name: name if name in kept else "")


RELATIONS: dict[str, Relation] = {
    "check-against-eval": cross_checks.check_against_eval,
    "range-against-a-point": cross_checks.range_against_a_point,
    "average-against-quadrature": cross_checks.average_against_quadrature,
    "eval-against-simulation": cross_checks.eval_against_simulation,
    "eval-against-formula": cross_checks.eval_against_formula,
    "rename": unchanged_by(statement_rewrites.rename),
    "shadow": unchanged_by(statement_rewrites.shadow),
    "reorder-statements": unchanged_by(statement_rewrites.reorder_statements),
    "reverse-imports": _with_imports(unchanged_by(statement_rewrites.reverse_imports)),
    "write-out": unchanged_by(statement_rewrites.write_out),
    "move-to-an-import": unchanged_by(statement_rewrites.move_to_an_import),
    "add-unused": unchanged_by(statement_rewrites.add_unused),
    "move-the-present": _averages_ignore_the_present,
    "reorder-operands": unchanged_by(term_rewrites.reorder_operands),
    "regroup-gates": unchanged_by(term_rewrites.regroup_gates),
    "extract-lets": unchanged_by(term_rewrites.extract_lets),
    "inline-definitions": unchanged_by(term_rewrites.inline_definitions),
    "name-constants": unchanged_by(term_rewrites.name_constants),
    "respell-constants": unchanged_by(term_rewrites.respell_constants),
    # No program can decide every constant, so a refusal is a fair answer to these.
    "obscure-constants": unchanged_by(term_rewrites.obscure_constants, may_refuse=True),
    "rescale-time": unchanged_by(term_rewrites.rescale_time),
    "through-ccd": conversions.through_ccd,
    "through-xml": conversions.through_xml,
    "through-galileo": conversions.through_galileo,
}
