"""Open-PSA as other tools write it, and what `convert` keeps of it."""

import math
import os
from pathlib import Path

import pytest
from test_mef import define, end, event_tree, fork, model, needs_scram, one_tree, scaled, scram, top, tree, x

TIME = "<system-mission-time/>"
XI = 'xmlns:xi="http://www.w3.org/2001/XInclude"'


def basic(name):
    return x("basic-event", name=name)


def collect(formula, *rest):
    return [x("collect-formula", formula), *rest]


def of_one_event(expression, *more):
    return model(tree(define("gate", "top", "e"), define("basic-event", "e", expression), *more))


BOTH_WAYS = fork("A", success=collect(x("not", "a"), end("T")), failure=collect("a", end("S")))
ALIGNED = model(
    tree(
        define("gate", "top", x("or", "e", x("and", "h", "f"))),
        define("house-event", "h"),
        define("basic-event", "e", x("exponential", 1e-5, TIME)),
        define("basic-event", "f", 0.5),
    ),
    define(
        "alignment",
        "Year",
        define("phase", "Run", time_fraction=0.75),
        define("phase", "Stop", x("set-house-event", x("constant", value="true"), name="h"), time_fraction=0.25),
    ),
)
RUN, STOP = 1 - math.exp(-0.0657), 1 - 0.5 * math.exp(-0.0219)
EXCLUDED = define("substitution", "s", x("hypothesis", x("and", "a", "b")), x("target", x("constant", value="false")))


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (model(top(x("iff", "a", "b", "c"))), {"top": 0.404}),
        (model(top('<event name="a" type=" basic-event "/>')), {"top": 0.1}),
        (model(tree(define("gate", "top", "mission_time"), define("basic-event", "mission_time", 0.5))), {"top": 0.5}),
        (of_one_event(x("ite", x("gt", TIME, 9000), x("exponential", 1, x("sub", TIME, 9000)), 0.25)), {"top": 0.25}),
        (
            of_one_event(x("exponential", 1e-4, "<mission-time/>")).replace("opsa-mef", "open-psa"),
            {"top": -math.expm1(-0.876)},
        ),
        (model(top(x("or", "a", "b")), EXCLUDED), {"top": 0.26}),
        (ALIGNED, {"Year.Run.top": RUN, "Year.Stop.top": STOP, "Year.top": 0.75 * RUN + 0.25 * STOP}),
        (
            one_tree(BOTH_WAYS)
            .replace('event-tree="E">', 'event-tree="E"><parameter name="f"/>')
            .replace("</opsa-mef>", define("parameter", "f", 3) + "</opsa-mef>"),
            {"E.S": 0.3, "E.T": 2.7},
        ),
        (one_tree(BOTH_WAYS).replace('event-tree="E">', f'event-tree="E">{basic("b")}'), {"E.S": 0.02}),
        (
            one_tree(BOTH_WAYS).replace(
                "</opsa-mef>", event_tree("F", collect("b", end("S")), define("functional-event", "C")) + "</opsa-mef>"
            ),
            {"E.S": 0.1, "F.S": 0.2},
        ),
        (
            one_tree(fork("A", p=[x("collect-expression", x("parameter", name="w")), end("S")])).replace(
                "</opsa-mef>",
                define("parameter", "w", x("ite", x("test-initiating-event", name="I"), 0.4, 0.9)) + "</opsa-mef>",
            ),
            {"E.S": 0.4},
        ),
        (one_tree("".join(scaled(0.5, fork("A", p=collect("a", end("S")), q=collect("b", end("S")))))), {"E.S": 0.14}),
        (one_tree(fork("A", **{e: scaled(0.5, fork("B", p=collect(e, end("S")))) for e in "ab"})), {"E.S": 0.15}),
        (one_tree("".join(scaled(0.5, fork("A", p=[end("S")], q=[end("S")])))), {"E.S": 1}),
        (one_tree("".join(scaled(0.5, fork("A", p=[end("S")], q=collect("a", end("S")))))), {"E.S": 0.55}),
    ],
    ids=lambda value: "" if isinstance(value, str) else " ".join(value),
)
def test_values_and_that_they_survive_conversion(write, cli, text, expected):
    assert cli("convert", write(text, "m.xml"), "-o", "again.xml").status == 0
    for name in ("m.xml", "again.xml"):
        values = cli("eval", name, "--json").values
        wanted = {key: value for key, value in expected.items() if name == "m.xml" or key != "Year.top"}
        assert {key: values[key] for key in wanted} == pytest.approx(wanted, rel=1e-12)


@needs_scram
@pytest.mark.parametrize("first", [100, 8758, 9000])
@pytest.mark.parametrize("is_available", ["true", "false"])
def test_the_periodic_test_with_eleven_arguments(write, cli, first, is_available):
    law = x("periodic-test", 2e-4, 1e-3, 0.02, 500, first, 0.01, 6, x("bool", value=is_available), 0.9, 0.03, TIME)
    cli("convert", write(of_one_event(law), "m.xml"), "-o", "again.xml")
    assert [cli("eval", "m.xml", "--json").values["top"]] * 2 == pytest.approx(
        scram("m.xml") + scram("again.xml"), rel=1e-5
    )


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (model(top(x("or", "a", basic("seal")))), "the basic event 'seal' is not defined"),
        (of_one_event(x("histogram", 0, x("bin", 0.5, 0.1), x("bin", 1, 0.3))), "its mean would be 0.2"),
        (of_one_event(0.1, define("parameter", "r", 50, unit="fit")), "it would be 5e-8 per hour"),
        (
            one_tree(fork("A", p=collect("a", *scaled(0.5, end("S"))), q=collect("b", end("S")))),
            "paths of unequal weight to 'E.S' overlap",
        ),
    ],
    ids=lambda value: "" if "<" in value else value,
)
def test_what_may_be_meant_otherwise_gets_a_warning(write, cli, text, warning):
    ran = cli("eval", write(text, "m.xml"))
    assert (ran.status, warning in ran.err) == (0, True), ran.err


@pytest.mark.parametrize(
    ("test", "message"),
    [
        (x("test-functional-event", name="Z", state="p"), "no functional event 'Z'"),
        (x("test-functional-event", name="A", state="pp"), "has the state 'pp'"),
        (x("test-initiating-event", name="J"), "no initiating event 'J'"),
    ],
)
def test_a_misspelt_name_in_a_test_is_an_error(write, cli, test, message):
    used = x("if", test, *scaled(0.5))
    for instruction in (used, x("if", x("bool", value="false"), used)):
        assert message in cli("eval", write(one_tree(fork("A", p=[instruction, end("S")])), "m.xml")).err


def test_a_state_of_another_trees_fork_is_misspelt_too(write, cli):
    test = x("if", x("test-functional-event", name="A", state="q"), *scaled(0.5))
    other = event_tree("F", [fork("A", q=[end("S")])], define("functional-event", "A"))
    text = extended(one_tree(fork("A", p=[test, end("S")])), other)
    assert "has the state 'q'" in cli("eval", write(text, "m.xml")).err


def extended(text, *parts):
    return text.replace("</opsa-mef>", "".join(parts) + "</opsa-mef>")


HOUSE, SWITCH_ON = define("house-event", "h"), x("set-house-event", x("constant", value="true"), name="h")
TWO_PHASES = define(
    "alignment", "Y", define("phase", "on", SWITCH_ON, time_fraction=0.25), define("phase", "off", time_fraction=0.75)
)
NOT_IF_ON = define("substitution", "s", x("hypothesis", x("and", "a", "h")), x("target", x("constant", value="false")))
IF_FIRST = x("if", x("test-initiating-event", name="I"), SWITCH_ON)
A_OR_B_IF_ON = x("collect-formula", x("or", "a", x("and", "h", "b")))
ANY_SHARE = x("collect-expression", x("uniform-deviate", 0, 1))


@pytest.mark.parametrize(
    ("start", "parts", "expected"),
    [
        (
            IF_FIRST + A_OR_B_IF_ON + end("S"),
            [TWO_PHASES, define("initiating-event", "J", event_tree="E")],
            {"Y.E.I.S": 0.28, "Y.E.J.S": 0.145},
        ),
        (BOTH_WAYS, [TWO_PHASES, NOT_IF_ON], {"Y.on.top": 0, "Y.top": 0.075, "Y.on.E.S": 0, "E.S": 0.1}),
        (SWITCH_ON + BOTH_WAYS, [NOT_IF_ON], {"E.S": 0, "top": 0.1}),
        (x("if", x("gt", TIME, 5000), *scaled(0.1), *scaled(0.2)) + end("S"), [TWO_PHASES], {"Y.E.S": 0.125}),
    ],
    ids=["initiators", "substitution", "substitution on a path", "condition"],
)
def test_what_a_phase_or_a_path_sets_reaches_everything(write, cli, start, parts, expected):
    values = cli("eval", write(extended(one_tree(start), HOUSE, *parts), "m.xml"), "--json").values
    assert {key: values[key] for key in expected} == pytest.approx(expected)


def test_a_deviate_keeps_its_spread_in_a_phase(write, cli):
    text = extended(of_one_event(x("uniform-deviate", 0, x("div", TIME, 8760))), HOUSE, TWO_PHASES)
    values = cli("uncertainty", write(text, "m.xml"), "--json").json["values"]
    assert values["Y.on.top"]["sd"] == pytest.approx(0.25 / math.sqrt(12), rel=0.03)


def test_a_deviate_is_drawn_once_however_many_paths_pass_it(write, cli):
    ways = fork("A", p=collect("a", end("on", "branch")), q=collect("b", end("on", "branch")))
    write(one_tree(ways, define("branch", "on", ANY_SHARE, end("S"))), "m.xml")
    found = cli("uncertainty", "m.xml", "--json").json["values"]["E.S"]
    assert (found["mean"], found["sd"]) == pytest.approx((0.14, 0.28 / math.sqrt(12)), rel=0.03)


@pytest.mark.parametrize(("start", "verdict"), [(BOTH_WAYS, "proved"), ("".join(collect("a", end("S"))), "refuted")])
@pytest.mark.parametrize("weight", ["", *scaled(1)])
def test_a_tree_need_cover_only_the_outcomes_that_start_it(write, cli, start, verdict, weight):
    text = one_tree(weight + start).replace('event-tree="E">', f'event-tree="E">{basic("b")}')
    (result,) = cli("check", write(text, "m.xml"), "-k", "exhaustive", "--json").json["results"]
    assert result["verdict"] == verdict
    assert "the initiating event occurs" in result["warnings"][-1]


@pytest.mark.parametrize(("fails_on_start", "is_available"), [(0.3, "false"), (1, "true")])
def test_a_test_that_surely_takes_a_component_down(write, cli, fails_on_start, is_available):
    law = x(
        "periodic-test", 1e-4, 2e-4, 0.001, 100, 50, fails_on_start, 20, x("bool", value=is_available), 0.3, 0.3, 55
    )
    assert cli("eval", write(of_one_event(law), "m.xml"), "--json").values == {"top": pytest.approx(1)}


@pytest.mark.parametrize(
    ("suffix", "said"), [("xml", "written as that: twin"), ("ccd", "out of the reach of --set: h")]
)
def test_convert_says_what_it_loses(write, cli, suffix, said):
    text = extended(
        one_tree(BOTH_WAYS),
        HOUSE,
        tree(define("gate", "g", x("or", "twin", "h")), define("gate", "twin", "c"), name="More"),
    )
    warnings = cli("convert", write(text, "m.xml"), "-o", f"again.{suffix}").err
    assert said in warnings
    assert "unused parts of event trees" in warnings


@needs_scram
def test_scram_reads_a_converted_tree_with_a_path_that_collects_nothing(write, cli):
    cli("convert", write(one_tree(fork("A", p=scaled(0.3, end("S")), q=[end("T")])), "m.xml"), "-o", "again.xml")
    assert scram("again.xml") == pytest.approx([0.1, 0.3, 1])


def including(href):
    include = x("xi:include", href=href, xpointer="xpointer(/opsa-mef/*)")
    return f"<opsa-mef {XI}>{define('gate', 'top', 'e')}{include}</opsa-mef>"


def test_only_files_in_or_below_the_folder_are_included(write, cli):
    data = model(define("basic-event", "e", 0.25))
    write(data, "outside.xml"), write(including("data/e.xml"), "plant/m.xml"), write(data, "plant/data/e.xml")
    assert cli("eval", "plant/m.xml", "--json").values == {"top": 0.25}
    assert cli("eval", "plant/m.xml", "plant/data/e.xml", "--json").values == {"top": 0.25}
    os.symlink(Path("outside.xml").resolve(), "plant/link.xml")
    for href in ("../outside.xml", "link.xml", Path("outside.xml").resolve(), "file:outside.xml"):
        assert "nothing else is opened" in cli("eval", write(including(href), "plant/m.xml")).err
    assert "already part of the model" in cli("eval", write(including("m.xml"), "plant/m.xml")).err


def test_another_format_is_named(write, cli):
    assert "CAFTA's FTAP" in cli("eval", write("G + A B\nENDTREE\nPROCESS G\n", "tree.ftp")).err


@pytest.mark.parametrize("suffix", ["xml", "ccd"])
def test_convert_keeps_distributions_house_events_and_deviates(write, cli, suffix):
    parts = [
        define("gate", "top", x("or", "e", x("and", "h", "f"))),
        define("house-event", "h", "<label>Summer</label>", x("attributes", x("attribute", name="k", value="v"))),
        define("basic-event", "e", x("Weibull", 5000, 2, 100, TIME)),
        define("basic-event", "f", x("lognormal-deviate", 0.01, 3, 0.9)),
    ]
    assert "attributes" in cli("convert", write(model(tree(*parts)), "m.xml"), "-o", f"again.{suffix}").err
    assert "Summer" in Path(f"again.{suffix}").read_text()
    settings = ["--set", "mission_time=1000", *(["--set", "h=true"] if suffix == "xml" else []), "--json"]
    for command in ("eval", "uncertainty"):
        assert (
            cli(command, f"again.{suffix}", *settings).json["values"] == cli(command, "m.xml", *settings).json["values"]
        )


@pytest.mark.parametrize("weight", ["", *scaled(1)])
@pytest.mark.parametrize("other_ways", [{}, {"q": collect(x("and", x("not", "a"), "c"), end("T"))}])
def test_what_one_path_sets_excuses_no_gap_beside_it(write, cli, weight, other_ways):
    never_on = define("substitution", "s", x("hypothesis", "h"), x("target", x("constant", value="false")))
    start = weight + fork("A", p=collect("a", SWITCH_ON, end("S")), **other_ways)
    ran = cli("check", write(extended(one_tree(start), HOUSE, never_on), "m.xml"), "-k", "exhaustive", "--json")
    assert ran.json["results"][0]["verdict"] == "refuted"


def test_a_negative_weight_in_a_sample_is_refused(write, cli):
    text = one_tree(fork("A", p=scaled(x("normal-deviate", 0.1, 0.2), end("S"))))
    assert "what this path collects is negative" in cli("uncertainty", write(text, "m.xml")).err
