"""A slice of the invariance tests, and evidence that each of their comparisons can object."""

import json
from collections import Counter
from dataclasses import replace

import pytest

from tools.invariance import cross_checks, product
from tools.invariance.__main__ import main
from tools.invariance.comparison import compare
from tools.invariance.generator import generate
from tools.invariance.product import Enclosure, Sources
from tools.invariance.relations import RELATIONS, unchanged_by
from tools.invariance.run import trial, trials
from tools.invariance.syntax import Model, Statement, claim, definition, event, fixed, literal, number

SEED, SLICE = 1, range(13, 24)  # every relation applies to one of these models

TIME = number("t1")
SMALL = Model(
    (
        definition("param", "t1", literal(4)),
        definition("component", "c2", number("exponential", literal(0.25), TIME)),
        definition("component", "c3", literal(0.5)),
        definition("component", "c4", literal(0.125)),
        definition("measure", "m5", number("P", event("or", event("c2"), event("c3")))),
        definition("measure", "m6", number("average", number("P", event("c2")), fixed("t1"), literal(0), literal(4))),
        Statement("th7", "theorem th7 {{ show {} }}", (claim(">=", number("m5"), literal(0.75)),)),
    ),
    time="t1",
    horizon=4,
)


def text(source):
    return Sources((("model.ccd", source),))


def with_or_as_and(model, seed):
    def swapped(term):
        return replace(term, head="and" if term.head == "or" else term.head, args=tuple(map(swapped, term.args)))

    return model.having(replace(one, terms=tuple(map(swapped, one.terms))) for one in model.statements)


@pytest.fixture
def commands(monkeypatch):
    """Puts a function in place of the command line. No other test may get its answers from the cache."""

    def use(function):
        product.run.cache_clear()
        monkeypatch.setattr(product, "main", function)

    yield use
    product.run.cache_clear()


def test_spelling_decides_nothing():
    done = list(trials(SEED, SLICE))
    findings = [str(finding) for one in done for finding in one.findings]
    assert not findings, "\n".join(findings)
    counts = sum((one.counts for one in done), Counter())
    assert counts["proved"] and counts["refuted"]
    assert counts["refused"] < len(SLICE) / 2
    assert counts["agreed"] > 20 * counts["undecided on one side"]
    assert set(RELATIONS) <= set(counts)


def test_a_seed_gives_one_model():
    assert generate("3").sources() == generate("3").sources() != generate("4").sources()


def test_a_change_of_meaning_is_caught():
    assert set(unchanged_by(with_or_as_and)(SMALL, "").faults) == {"value", "verdict"}


def test_a_lost_result_is_caught(commands):
    def answering(arguments):
        print(json.dumps({"values": {}, "results": [{"name": "another", "verdict": "proved"}]}))
        return 0

    commands(answering)
    assert set(RELATIONS["add-unused"](SMALL, "").faults) == {"lost result"}


def test_a_finding_is_shrunk_and_says_how_to_meet_it_again(monkeypatch, capsys):
    monkeypatch.setattr("tools.invariance.run.generate", lambda seed: SMALL)
    monkeypatch.setitem(RELATIONS, "unsound", unchanged_by(with_or_as_and))
    assert main(["--count", "1", "--seed", "5", "--first", "9", "--only", "unsound"]) == 1
    printed = capsys.readouterr().out
    assert "--seed 5 --first 9 --count 1 --only unsound" in printed
    assert "P(c2 or c3)" in printed and "P(c2 and c3)" in printed
    assert "c4" not in printed and "theorem" not in printed
    assert main(["--count", "1", "--seed", "5", "--only", "rename"]) == 0


def test_a_refusal_of_one_text_is_a_finding_unless_the_rewrite_allows_it():
    good, bad = (text(f"component a = {value} measure m = P(a)") for value in (0.5, 1.5))
    assert set(compare(good, bad).faults) == set(compare(bad, good, may_refuse=True).faults) == {"refusal"}
    assert not compare(good, bad, may_refuse=True).faults
    assert not compare(bad, bad).faults


def test_a_narrower_range_is_a_finding():
    wide, narrow = (text(f"component a in [0.1, {high}] measure m = P(a)") for high in (0.5, 0.4))
    assert set(compare(wide, narrow).faults) == set(compare(narrow, wide).faults) == {"value"}


@pytest.mark.parametrize(
    ("verdict", "is_wrong"), [("unknown", False), ("bounded", False), ("refuted", True), ("vacuous", True)]
)
def test_only_decided_verdicts_can_contradict_each_other(commands, verdict, is_wrong):
    def answering(arguments):
        given = verdict if "--set=second" in arguments else "proved"
        print(json.dumps({"values": {}, "results": [{"name": "t", "verdict": given}]}))
        return 0

    commands(answering)
    comparison = compare(text(""), replace(text(""), settings=("second",)))
    assert (bool(comparison.faults), comparison.undecided) == (is_wrong, not is_wrong)


def test_an_internal_error_is_a_finding_though_both_texts_have_it(commands):
    commands(lambda arguments: 4)
    (finding,) = trial(SEED, ["rename", "add-unused"], 0).findings
    assert "internal error" in finding.detail


@pytest.mark.parametrize("name", ["check-against-eval", "average-against-quadrature", "eval-against-simulation"])
def test_a_cross_check_objects_to_a_wrong_value(monkeypatch, name):
    def halved(sources):
        values = product.enclosures(sources)
        if sources.settings:
            return values
        return {name: Enclosure(value.lower / 2, value.upper / 2, value.tight) for name, value in values.items()}

    honest = RELATIONS[name](SMALL, "")
    assert honest.agreed and not honest.faults
    monkeypatch.setattr(cross_checks, "enclosures", halved)
    assert RELATIONS[name](SMALL, "").faults


@pytest.mark.parametrize(
    ("name", "first"),
    [
        ("range-against-a-point", Statement("p1", "param p1 in [{}, {}]", (literal(1), literal(2)))),
        ("eval-against-formula", definition("let", "p1", literal(1))),
    ],
)
def test_a_cross_check_objects_to_a_wrong_range(monkeypatch, name, first):
    def shifted(sources):
        values = product.enclosures(sources)
        return values if sources.settings else dict.fromkeys(values, Enclosure(5, 6, tight=False))

    model = SMALL.having([first, definition("measure", "m2", number("p1"))])
    honest = RELATIONS[name](model, "")
    assert honest.agreed and not honest.faults
    monkeypatch.setattr(cross_checks, "enclosures", shifted)
    assert RELATIONS[name](model, "").faults
