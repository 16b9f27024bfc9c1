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
    assert message in cli("eval", write(one_tree(fork("A", p=[x("if", test, *scaled(0.5)), end("S")])), "m.xml")).err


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
