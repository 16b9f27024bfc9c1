"""Open-PSA models: reading, writing and comparing, with SCRAM as the peer where it is installed."""

import math
import re
import shutil
import subprocess
from pathlib import Path
from xml.etree import ElementTree

import pytest
import strategies as gen
from hypothesis import given, settings

from ccdproof.quantify.estimates import estimate
from ccdproof.semantics.load import load, load_text
from ccdproof.writers.ccd import ccd_text
from ccdproof.writers.mef import mef_text

SCRAM_EXAMPLES = Path("/usr/share/scram/input")
needs_scram = pytest.mark.skipif(not shutil.which("scram"), reason="SCRAM is not installed")


def x(tag, *content, **attributes):
    """An element. A number among its content is a float, and a bare word a reference to an event."""
    parts = [
        f'<float value="{part}"/>' if not isinstance(part, str) else part if "<" in part else f'<event name="{part}"/>'
        for part in content
    ]
    head = tag + "".join(f' {key.replace("_", "-")}="{value}"' for key, value in attributes.items())
    return f"<{head}>{''.join(parts)}</{tag}>"


def define(kind, name, *content, **attributes):
    return x(f"define-{kind}", *content, name=name, **attributes) + "\n"


def tree(*definitions, name="FT"):
    return x("define-fault-tree", *definitions, name=name)


def model(*parts):
    return x("opsa-mef", *parts)


def top(formula, *more):
    basics = [define("basic-event", name, p) for name, p in {"a": 0.1, "b": 0.2, "c": 0.3}.items()]
    return tree(define("gate", "top", formula), *basics, *more)


def scram(*files):
    """Its probabilities of top gates and sequences, sorted: it spells names its own way."""
    command = ["scram", "--bdd", "--probability", "true", "--ccf", "true", "--limit-order", "1", *map(str, files)]
    ran = subprocess.run(command, capture_output=True, text=True, check=False)
    assert ran.returncode == 0, ran.stderr
    report = ElementTree.fromstring(ran.stdout)
    tops = [item for item in report.iter("sum-of-products") if "initiating-event" not in item.attrib]
    # To SCRAM, a gate that we write only for an event tree to collect is a top gate too.
    values = [item.get("probability") for item in tops if not re.fullmatch(r"gate\d+", item.get("name"))]
    return sorted(map(float, [*values, *(item.get("value") for item in report.iter("sequence"))]))


def assert_scram_agrees(cli, *files):
    assert sorted(cli("eval", *files, "--json").values.values()) == pytest.approx(scram(*files), rel=1e-5, abs=0)


@pytest.mark.parametrize(
    ("formula", "expected"),
    [
        (x("nand", "a", "b"), 0.98),
        (x("nor", "a", "b"), 0.72),
        (x("xor", "a", "b", "c"), 0.404),
        (x("iff", "a", "b"), 0.74),
        (x("imply", "a", "b"), 0.92),
        (x("atleast", "a", "b", "c", min=2), 0.098),
        (x("cardinality", "a", "b", "c", min=1, max=2), 0.49),
        (x("and", "a", x("not", x("or", "b", x("constant", value="false")))), 0.08),
    ],
)
def test_gates(write, cli, formula, expected):
    assert cli("eval", write(model(top(formula)), "m.xml"), "--json").values == {"top": pytest.approx(expected)}


TIME = "<system-mission-time/>"
EXPRESSIONS = [
    (x("exponential", 1e-4, TIME), 1 - math.exp(-0.876)),
    (x("GLM", 0.1, 1e-3, 1e-3, 500), 0.5 - 0.4 * math.exp(-1)),
    (x("Weibull", 1000, 2, 100, 600), 1 - math.exp(-0.25)),
    (x("periodic-test", 1e-3, 100, 50, 475), 1 - math.exp(-0.025)),
    (x("periodic-test", 1e-3, 100, 50, 450), 1 - math.exp(-0.1)),
    (x("periodic-test", 7e-4, 4e-4, 4020, 4740, 8760), 0.817508),
    (x("uniform-deviate", 0.1, 0.2), 0.15),
    (x("lognormal-deviate", 0.01, 3, 0.95), 0.01),
    (x("lognormal-deviate", -7, 0.5), math.exp(-6.875)),
    (x("gamma-deviate", 2, 0.01), 0.02),
    (x("beta-deviate", 1, 9), 0.1),
    (x("histogram", 0, x("bin", 0.2, 3), x("bin", 0.4, 1)), 0.15),
    (x("div", x("sub", 5, 1, 2), x("mul", 2, "<pi/>"), 2), 0.5 / math.pi),
    (x("mean", x("log10", 2), x("sqrt", 0.2), x("pow", 0.5, 1.5)), (math.log10(2) + 0.2**0.5 + 0.5**1.5) / 3),
    (x("div", x("mod", 17, 5), x("ceil", 9.5)), 0.2),
    (x("switch", x("case", x("lt", 2, 1), 0.1), x("case", x("and", x("df", 1, 2), x("geq", 1, 1)), 0.2), 0.3), 0.2),
]


def with_expression(expression):
    return model(top(x("and", "e", "a"), define("basic-event", "e", expression)))


@pytest.mark.parametrize(("expression", "expected"), EXPRESSIONS)
def test_expressions(write, cli, expression, expected):
    ran = cli("eval", write(with_expression(expression), "m.xml"), "--json")
    assert ran.values["top"] == pytest.approx(expected / 10, rel=1e-6)
    assert ("counts as its mean" in ran.err) == ("deviate" in expression or "histogram" in expression)


def group(kind, *factors, first):
    levels = [x("factor", factor, level=level) for level, factor in enumerate(factors, first)]
    members = x("members", *(x("basic-event", name=name) for name in "pqr"))
    return model(
        tree(define("gate", "top", x("atleast", *"pqr", min=2))),
        define("CCF-group", "G", members, x("distribution", 0.1), x("factors", *levels), model=kind),
    )


def two_of_three(single, pair, triple):
    return 1 - (1 - pair) ** 3 * (1 - triple) * (1 - 3 * single**2 + 2 * single**3)


GROUPS = [
    (group("beta-factor", 0.2, first=3), two_of_three(0.08, 0, 0.02)),
    (group("MGL", 0.2, 0.3, first=2), two_of_three(0.08, 0.007, 0.006)),
    (group("alpha-factor", 0.8, 0.15, 0.05, first=1), two_of_three(0.064, 0.012, 0.012)),
    (group("phi-factor", 0.7, 0.2, 0.1, first=1), two_of_three(0.07, 0.02, 0.01)),
]


@pytest.mark.parametrize(("text", "expected"), GROUPS, ids=["beta", "MGL", "alpha", "phi"])
def test_common_cause_models(write, cli, text, expected):
    assert cli("eval", write(text, "m.xml"), "--json").values["top"] == pytest.approx(expected, rel=1e-12)


def fork(event, **paths):
    return x("fork", *(x("path", *body, state=state) for state, body in paths.items()), functional_event=event)


def collect(formula):
    return x("collect-formula", formula)


def end(name, tag="sequence"):
    return x(tag, name=name)


def event_tree(name, start, *definitions):
    return define("event-tree", name, *definitions, x("initial-state", *start))


LINKED = model(
    define("initiating-event", "I", event_tree="First"),
    event_tree(
        "First",
        [fork("A", success=[collect(x("not", "a")), end("ok")], failure=[collect("a"), end("rest", "branch")])],
        define("functional-event", "A"),
        define("sequence", "ok"),
        define("sequence", "on", end("Second", "event-tree")),
        define("branch", "rest", x("set-house-event", x("constant", value="true"), name="h"), end("on")),
    ),
    event_tree(
        "Second",
        [fork("B", success=[collect(x("not", "top")), end("saved")], failure=[collect("top"), end("lost")])],
        define("functional-event", "B"),
        define("sequence", "saved"),
        define("sequence", "lost"),
    ),
    top(x("or", "b", x("and", "h", "c")), define("house-event", "h")),
)


def weighted(success):
    paths = {
        "success": [x("collect-expression", success), end("S")],
        "failure": [x("collect-expression", 0.5), end("S")],
    }
    definitions = define("functional-event", "A"), define("sequence", "S")
    return model(define("initiating-event", "I", event_tree="T"), event_tree("T", [fork("A", **paths)], *definitions))


def test_links_branches_and_house_events(write, cli):
    name = write(LINKED, "m.xml")
    expected = {"top": 0.2, "First.ok": 0.9, "First.saved": 0.056, "First.lost": 0.044}
    assert cli("eval", name, "--json").values == pytest.approx(expected)
    assert cli("eval", name, "--set", "h=true", "--json").values["top"] == pytest.approx(0.44)
    assert cli("check", name).status == 0


@pytest.mark.parametrize(
    ("success", "verdicts"), [(0.5, ["proved", "proved"]), (0.4, ["proved", "refuted"]), (1, ["refuted", "proved"])]
)
def test_collected_expressions_add_and_must_sum_to_one(write, cli, success, verdicts):
    name = write(weighted(success), "m.xml")
    assert cli("eval", name, "--json").values == {"T.S": success + 0.5}
    assert [result["verdict"] for result in cli("check", name, "--json").json["results"]] == verdicts


def scaled(factor, *rest):
    return [x("collect-expression", factor), *rest]


def one_tree(start, *more):
    parts = [*(define("functional-event", name) for name in "AB"), *(define("sequence", name) for name in "ST"), *more]
    return model(define("initiating-event", "I", event_tree="E"), event_tree("E", [start], *parts), top("a"))


TWO_LEVELS = one_tree(
    fork("A", **{s: scaled(0.5, fork("B", p=scaled(0.9, end("S")), q=scaled(0.1, end("T")))) for s in "xy"})
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            one_tree(
                fork("A", x=[end("h", "branch")], y=[end("h", "branch")]), define("branch", "h", *scaled(0.5, end("S")))
            ),
            1,
        ),
        (
            one_tree(
                fork(
                    "A",
                    w=[collect(x("not", "a")), end("T")],
                    **{s: [collect("a"), *scaled(0.5, end("S"))] for s in "xy"},
                )
            ),
            0.1,
        ),
        (TWO_LEVELS, 0.9),
    ],
    ids=["in branches", "beside formulas", "two levels"],
)
def test_paths_with_equal_expressions_add_and_survive_conversion(write, cli, text, expected):
    assert cli("convert", write(text, "m.xml"), "-o", "again.xml").status == 0
    for name in ("m.xml", "again.xml"):
        assert cli("eval", name, "--json").values["E.S"] == expected
        assert cli("check", name).status == 0
    assert cli("diff", "m.xml", "again.xml").status == 0


def test_diff_follows_the_states_of_a_fork_on_expressions_and_not_their_order(write, cli):
    write(one_tree(fork("A", x=scaled(0.9, end("S")), y=scaled(0.1, end("T")))), "old.xml")
    reordered = write(one_tree(fork("A", y=scaled(0.2, end("T")), x=scaled(0.8, end("S")))), "reordered.xml")
    swapped = write(one_tree(fork("A", y=scaled(0.1, end("S")), x=scaled(0.9, end("T")))), "swapped.xml")
    ran = cli("diff", "old.xml", reordered, "--json")
    assert (ran.status, list(ran.json["changed"])) == (0, ["E: A=x", "E: A=y"])
    assert cli("diff", "old.xml", swapped).status == 1


def test_lone_top_events_are_paired_even_if_an_inner_gate_has_the_other_name(write, cli):
    write("component a, b, c = 0.1 let g2 = a and b let g1 = g2 or c", "old.ccd")
    write("component a, b, c = 0.1 let g1 = a and b let g2 = g1 or c", "new.ccd")
    assert cli("diff", "old.ccd", "new.ccd").status == 0


def test_a_model_with_states_is_the_same_as_its_conversion(write, cli, examples):
    cli("convert", examples / "pressure.ccd", "-o", "m.xml")
    ran = cli("diff", examples / "pressure.ccd", "m.xml", "--json")
    assert (ran.status, ran.json["changed"]) == (0, {})


def test_the_mission_time_can_be_set_after_a_conversion(write, cli):
    cli(
        "convert",
        write(with_expression(x("exponential", 1e-4, TIME)), "m.xml"),
        "--set",
        "mission_time=1",
        "-o",
        "n.xml",
    )
    assert cli("eval", "n.xml", "--set", "mission_time=0", "--json").values == {"top": 0}


def test_private_names_several_files_and_imports(write, cli):
    def private(name, p):
        inner = x("define-component", define("basic-event", "e", p), name="part", role="private")
        return tree(define("gate", "top", x("or", "part.e", "shared-supply"), role="private"), inner, name=name)

    write(model(private("One", 0.1), private("Two", 0.2)), "trees.xml")
    write(model(x("model-data", define("basic-event", "shared-supply", x("exponential", 1e-4, TIME)))), "data.xml")
    ran = cli("eval", "trees.xml", "data.xml", "--set", "mission_time=0", "--json")
    assert ran.values == {"One.top": 0.1, "Two.top": 0.2}
    text = 'import "trees.xml", "data.xml" theorem t { show `shared-supply` => One.top and Two.top }'
    assert cli("check", write(text)).status == 0


def test_a_repeated_argument_gets_a_warning(write, cli):
    ran = cli("eval", write(model(top(x("or", "a", "a", "b"))), "m.xml"), "--json")
    assert ran.values == {"top": 0.28}
    assert "'a' is repeated in this <or>" in ran.err


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (model(top(x("or", "a", "bb"))), "1:85: the event 'bb' is not defined; did you mean 'b'?"),
        (model(top("g", define("gate", "g", x("or", "a", "top")))), "these gates form a cycle: top -> g -> top"),
        (model(top(x("atleast", "a", "a", "b", min=2))), "'a' is repeated"),
        (model(top(x("pand", "a", "b"))), "<pand> is not supported in a formula"),
        (model(top("a"), define("substitution", "s", x("source", "a"))), "<source> is not supported in a substitution"),
        (model(top("a"), x("include", file="../other.xml")), "is not a file in or below the model's folder"),
        (model(top("a", define("basic-event", "a", 0.1))), "'a' is already defined, at m.xml:2:1"),
        (with_expression(x("exponential", -1, 1)), "exponential has a negative rate"),
        (with_expression(x("div", 1, 0)), "division by zero"),
        (with_expression('<float value="0,5"/>'), "write a decimal point"),
        (with_expression(x("uniform-deviate", 0.2, 0.1)), "the maximum less the minimum is negative"),
        (model(top('<event name="p" type="parameter"/>', define("parameter", "p", 1))), "not 'parameter'"),
        (model(top(x("xor", "a", "b", min=2))), "the attribute 'min' of <xor>"),
        (model(top("a"), define("rule", "unused", x("set-gate", "a", name="top"))), "<set-gate> is not supported"),
        (with_expression(2), "outside [0, 1]"),
        (with_expression("<float value='0.1'>0.2</float>"), "the text '0.2' stands outside a <label>"),
        (with_expression(x("extern-function", name="f")), "<extern-function> is not supported"),
        (LINKED.replace('functional-event="B"', 'functional-event="C"'), "the functional event 'C' is not defined"),
        (LINKED.replace('<event-tree name="Second">', '<event-tree name="First">'), "cycle: First -> rest -> First"),
        (LINKED.replace("set-house-event", "set-gate"), "<set-gate> is not supported"),
        ('<!DOCTYPE m [<!ENTITY e "text">]><opsa-mef name="&e;"/>', "entities and other DTD declarations"),
        ("<opsa-mef><a></opsa-mef>", "not well-formed XML: mismatched tag"),
        ("<html/>", "the root element must be <opsa-mef>"),
    ],
    ids=lambda value: "" if "opsa-mef>" in value else value,
)
def test_what_is_wrong_or_unsupported_is_refused(write, cli, text, message):
    ran = cli("eval", write(text, "m.xml"))
    assert ran.status == 2
    assert ran.err.startswith("m.xml:")
    assert message in ran.err


@pytest.mark.long
def test_a_chain_of_ten_thousand_gates(write, cli):
    gates = [define("gate", f"g{i}", x("and" if i % 2 else "or", f"e{i % 7}", f"g{i + 1}")) for i in range(10_000)]
    basics = [define("basic-event", name, 0.5) for name in [*(f"e{i}" for i in range(7)), "g10000"]]
    name = write(model(tree(*gates, *basics)), "m.xml")
    assert cli("eval", name, "--json").values == {"g0": 85 / 128}
    assert cli("convert", name, "-o", "m.ccd").status == cli("diff", name, "m.ccd").status == 0


@settings(max_examples=40)
@given(gen.events(["a", "b", "v.x", "v.ok", "v", "always"]), gen.events(["a", "b", "never"]))
def test_converting_there_and_back_keeps_the_values(tmp_path_factory, first, second):
    original = load_text(f"""param t = 3 component a = exponential(0.1, t) component b = 1/3
        component v {{ ok = rest, x = 0.1, y = t / 10 }} measure `m 1` = P({first})
        diagram d over {second}, v {{ yes skip -> p  no x -> q  no yes -> p  no no -> r }}""")
    path = tmp_path_factory.getbasetemp() / "converted.xml"
    path.write_text(mef_text(original)[0])
    converted = load([str(path)])

    def values(one):
        return {name: float(found.value) for name, found in estimate(one, one.quantities()).items()}

    for other in (converted, load_text(ccd_text(converted)[0]), load_text(ccd_text(original)[0])):
        assert values(other) == pytest.approx(values(original), rel=1e-13)


def test_diff(write, cli):
    write("component a, b, c = 0.1 diagram d over a or b, c { yes skip -> p  no yes -> q  no no -> r }", "old.ccd")
    write("component a, c = 0.1 component b = 0.2 diagram d over a, b, c { no skip no -> r  yes no no -> r "
          "no skip yes -> q  yes yes skip -> s }", "new.ccd")  # fmt: skip
    ran = cli("diff", "old.ccd", "new.ccd", "--json")
    assert ran.status == 1
    assert {name: result["verdict"] for name, result in ran.results.items()} == {"d.q": "refuted", "d.r": "proved"}
    assert ran.results["d.q"]["counterexample"]["witness"] == ["b"]
    assert (ran.json["added"], ran.json["removed"], list(ran.json["changed"])) == (["d.s"], ["d.p"], ["b"])


def test_lone_top_events_are_paired_and_probabilities_do_not_count(write, cli):
    write(model(top(x("and", "a", x("or", "b", "c")))), "old.xml")
    write("component a, b, c = 0.5 let other = a and b or a and c", "new.ccd")
    assert cli("diff", "old.xml", "new.ccd").status == 0


def test_a_difference_between_large_trees_is_minimal(write, cli):
    names = [f"c{index}" for index in range(30)]
    for file, count in (("old.ccd", 4), ("new.ccd", 5)):
        write(
            f"component {', '.join(names)} = 0.1 let top = atleast({count}, {', '.join(names)}) or not c0 and c1", file
        )
    assert len(cli("diff", "old.ccd", "new.ccd", "--json").results["top"]["counterexample"]["witness"]) == 4


@needs_scram
@pytest.mark.parametrize(
    "text",
    [*(with_expression(e) for e, _ in EXPRESSIONS), *(g for g, _ in GROUPS), LINKED, weighted(0.4)],
    ids=lambda _: "",
)
def test_scram_agrees_on_our_models_and_on_what_we_write_of_them(write, cli, text):
    assert_scram_agrees(cli, write(text, "m.xml"))
    assert cli("convert", "m.xml", "-o", "again.xml").status == 0
    assert_scram_agrees(cli, "again.xml")


@needs_scram
@pytest.mark.parametrize("arguments", [["pressure.ccd"], ["ieee39.ccd"], ["motor.ccd", "--set", "fuse=0.005"]])
def test_scram_gets_our_numbers_from_converted_models(write, cli, examples, arguments):
    file, *flags = examples / arguments[0], *arguments[1:]
    assert cli("convert", file, *flags, "-o", "m.xml").status == 0
    theirs = scram("m.xml")
    ours = cli("eval", file, *flags, "--json").values
    assert all(pytest.approx(value, rel=1e-5) in theirs for name, value in ours.items() if "." in name)


@pytest.mark.skipif(not SCRAM_EXAMPLES.is_dir(), reason="SCRAM's examples are not installed")
@pytest.mark.parametrize(
    "files",
    [
        *("BSCU/BSCU", "HIPPS/HIPPS", "Lift/lift", "SmallTree/SmallTree", "Theatre/theatre", "ne574/ne574"),
        *("TwoTrain/two_train", "TwoTrain/common_cause", "TwoTrain/two_train TwoTrain/event_tree"),
        *(
            "ThreeMotor/three_motor",
            "ThreeMotor/three_motor ThreeMotor/event_tree",
            "EventTrees/attack",
            "EventTrees/bcd",
        ),
        "EventTrees/gas_leak/gas_leak EventTrees/gas_leak/gas_leak_reactive",
        *(f"Baobab/baobab{n} Baobab/baobab{n}-basic-events" for n in (1, 2)),
        *(
            f"Chinese/chinese Chinese/{data}"
            for data in ("chinese-basic-events", "high-prob", "mcs_prob", "mixed_mcs_prob")
        ),
    ],
)
def test_scram_agrees_on_its_own_examples_and_on_what_we_write_of_them(write, cli, files):
    paths = [SCRAM_EXAMPLES / f"{file}.xml" for file in files.split()]
    assert_scram_agrees(cli, *paths)
    assert cli("convert", *paths, "-o", "again.xml").status == 0
    assert_scram_agrees(cli, "again.xml")
    assert cli("eval", "again.xml", "--json").values == pytest.approx(cli("eval", *paths, "--json").values, rel=1e-13)


def test_a_member_of_a_group_that_nothing_uses_is_written_once(write, cli, tmp_path):
    model = "param t = 0 component a, b = 0.1 common beta(0.2) measure m = average(P(a) * t, t, 0, 1)"
    cli("convert", write(model), "-o", str(tmp_path / "out.xml"))
    again = write('import "out.xml" measure m = P(a)', "again.ccd")
    assert cli("eval", again, "--json").values["m"] == pytest.approx(1 - 0.92 * 0.98)
