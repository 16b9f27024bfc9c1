"""The public Python interface, and the pytest plugin."""

import subprocess
import sys

import pytest

import ccdproof
from ccdproof import claims as c


def test_the_public_names():
    """Released names must stay."""
    assert set(ccdproof.__all__) == {
        *("check_claim", "check_file", "check_text", "evaluate"),
        *("Certificate", "Counterexample", "Estimate", "InputError", "LimitError", "Outcome", "Result", "Results"),
    }
    assert all(getattr(module, name) is not None for module in (ccdproof, c) for name in module.__all__)


def test_results():
    results = ccdproof.check_text("theorem a { show 1 == 1 } theorem `<b>` { given e: event show P(e) == 0 }")
    assert [(result.name, result.verdict, bool(result)) for result in results] == [
        ("a", "proved", True),
        ("<b>", "refuted", False),
    ]
    assert (len(results), bool(results), results[1].to_json()["counterexample"]["left"]) == (2, False, "1/2")
    assert "left side = 1/2" in repr(results["<b>"])
    assert "&lt;b&gt;" in results._repr_html_()
    assert "a" in results
    assert "<table>" in results[1]._repr_html_()


@pytest.mark.parametrize("limits", [{"bound": 0}, {"timeout": float("inf")}, {"jobs": 0}, {"memory": 0}])
def test_limits_must_make_sense(limits):
    with pytest.raises(ValueError, match="must be at least 1"):
        ccdproof.check_text("", **limits)


def test_input_errors_carry_their_place():
    with pytest.raises(ccdproof.InputError) as caught:
        ccdproof.check_text("\n  let x = y")
    assert (caught.value.line, caught.value.column, caught.value.message) == (2, 11, "unknown name 'y'")


def test_claims_built_in_python():
    levels, x, a = c.event_list("A", nested=True), c.choice("x"), c.event("a")
    left = c.P(c.path(levels.each(lambda gate: c.box(c.NO, c.all_of(gate)))))
    right = c.product(levels.each(lambda gate: c.product(gate.each(c.P))))
    assert ccdproof.check_claim(left == right, assume=[c.independent(levels)], bound=3).verdict == "proved"
    assert ccdproof.check_claim(left == right).verdict == "refuted"
    assert ccdproof.check_claim(c.box(x, a).iff(c.if_then_else(x == c.NO, a, ~a)), assume=x != c.SKIP)
    assert ccdproof.check_claim(0.1 + c.number("r") + 0.2 - c.number("r") == 0.3)
    assert repr(1 - c.P(a | ~a) ** 2) == "1 - P(a or not a)**2"


@pytest.mark.parametrize(
    "build",
    [
        lambda a: a + 1,
        lambda a: a and a,
        lambda a: 0 <= c.P(a) <= 1,
        lambda a: c.all_of("a"),
        lambda a: ccdproof.check_claim(a),
        lambda a: ccdproof.check_claim(c.P(a) == c.number("a")),
    ],
)
def test_mistakes_in_python_are_type_errors(build):
    with pytest.raises(TypeError):
        build(c.event("a"))


def test_the_plugin_makes_a_test_of_each_theorem(pytester):
    pytester.makefile(".ccd", mine="theorem good { show 1 == 1 } theorem bad { given a: event show P(a) == 0 }")
    result = pytester.runpytest_subprocess("-v")
    result.assert_outcomes(passed=1, failed=1)
    result.stdout.fnmatch_lines(["mine.ccd::good PASSED*", "bad is refuted", "left side = 1/2, right side = 0"])


def test_the_plugin_reports_bad_input_without_a_traceback(pytester):
    pytester.makefile(".ccd", mine="theorem t { show x == 1 }")
    result = pytester.runpytest_subprocess()
    result.stdout.fnmatch_lines(["*mine.ccd:1:18: unknown name 'x'*"])
    result.stdout.no_fnmatch_line("*.py:*")


def test_the_plugin_leaves_other_projects_alone(pytester):
    pytester.makepyfile("import sys\ndef test_it(): assert not {'z3', 'ccdproof.api', 'oxidd'} & set(sys.modules)")
    pytester.runpytest_subprocess().assert_outcomes(passed=1)


def test_a_script_needs_no_main_guard():
    script = "import ccdproof; print(ccdproof.check_text('theorem t { show 1 < 2 }').ok)"
    assert subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True).stdout == "True\n"


@pytest.mark.parametrize(
    "settings",
    [
        "[tool.pytest]\nccd_bound = 5\nccd_timeout = 30.5",
        '[tool.pytest]\nccd_bound = "5"',
        "[tool.pytest.ini_options]\nccd_bound = 5",
    ],
)
@pytest.mark.long
def test_the_plugin_takes_its_settings_in_any_form(pytester, settings):
    pytester.makepyprojecttoml(settings)
    pytester.makefile(".ccd", mine="theorem t { given F: [event] show P(atleast(40000, F)) == 0 expect refuted }")
    pytester.runpytest_subprocess("-W", "error").stdout.fnmatch_lines(["t is bounded but expected refuted"])


def test_the_plugin_passes_over_a_file_of_another_program(pytester):
    pytester.makefile(".ccd", disc="[CloneCD]\nVersion=3\n[Disc]\nTocEntries=4")
    (pytester.path / "clinical.ccd").write_text("<ClinicalDocument>\ngiven aspirin daily\n</ClinicalDocument>")
    (pytester.path / "binary.ccd").write_bytes(bytes(range(256)))
    pytester.makepyfile("def test_it(): assert True")
    pytester.runpytest_subprocess().assert_outcomes(passed=1)
    pytester.runpytest_subprocess("disc.ccd").assert_outcomes(errors=1)


def test_text_may_be_of_a_class_that_only_the_caller_has(tmp_path):
    class Text(str):
        pass

    path = tmp_path / "m.ccd"
    path.write_text("param p = 0.1 component a = p measure top = P(a)")
    assert ccdproof.evaluate(Text(path), settings={Text("p"): Text("0.5")})["top"].value == 0.5
    assert ccdproof.check_text(Text("theorem t { show 1 == 1 }"))["t"].verdict == "proved"
    assert ccdproof.check_claim(c.P(c.event(Text("a"))) <= 1, name=Text("t")).verdict == "proved"
