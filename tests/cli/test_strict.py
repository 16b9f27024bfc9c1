"""`expect proved` and strict checks: on the command line, from Python and in pytest."""

import pytest

import ccdproof
from ccdproof import claims

TRUE, FALSE = "show 1 < 2", "show 2 < 1"
VACUOUS = "given x: number assume x < x show x == 1"
UNKNOWN = "given x: number show sin(x)**2 + cos(x)**2 == 1"
BOUNDED = "given n: integer assume 0 <= n show sum(binomial(n, k) for k in range(0, n + 1)) == 2**n"
DEFINITIONS = "let both(a, b) = a and b"
QUICK = ("--bound", 2, "--timeout", 2)


def theorem(body):
    return f"theorem t {{ {body} }}"


@pytest.mark.parametrize(("body", "status"), [(TRUE, 0), (BOUNDED, 1), (FALSE, 1), (VACUOUS, 1), (UNKNOWN, 3)])
def test_expect_proved_takes_no_other_verdict(write, cli, body, status):
    ran = cli("check", write(theorem(f"{body} expect proved")), "--json", *QUICK)
    assert (ran.status, ran.results["t"]["ok"], ran.results["t"]["expect"]) == (status, status == 0, "proved")


def test_proved_is_no_keyword_and_survives_conversion(write, cli):
    model = write("let proved = 2 theorem strict { show proved > 1 expect proved }")
    assert "expect proved" in cli("convert", model, "--to", "ccd").out
    assert cli("check", model).status == 0


@pytest.mark.parametrize("command", ["check", "report"])
@pytest.mark.parametrize(
    ("text", "lenient", "strict"),
    [
        (theorem(TRUE), 0, 0),
        (theorem(f"{FALSE} expect refuted"), 0, 0),
        (theorem(BOUNDED), 0, 3),
        (DEFINITIONS, 0, 3),
    ],
)
def test_strict_wants_proofs_and_something_to_check(write, cli, command, text, lenient, strict):
    paths = (write(theorem(TRUE), "other.ccd"), write(text))
    assert cli(command, *paths, *QUICK).status == lenient
    assert cli(command, *paths, *QUICK, "--strict").status == strict


@pytest.mark.parametrize("body", [FALSE, f"{BOUNDED} expect proved"])
def test_a_failure_outranks_what_strict_leaves_open(write, cli, body):
    assert cli("check", write(theorem(body)), write("", "empty.ccd"), "--strict", *QUICK).status == 1


def test_check_names_a_file_with_nothing_to_check(write, cli):
    ran = cli("check", write(theorem(TRUE)), write("", "empty.ccd"), "--json")
    (warning,) = ran.json["warnings"]
    assert (ran.status, warning.startswith("empty.ccd: nothing to check"), warning in ran.err) == (0, True, True)


def test_each_file_of_the_theory_has_something_to_check(cli):
    assert cli("prove", "--strict", "-k", "ft_not").status == 0


def test_strict_from_python(write):
    quick = {"bound": 2, "timeout": 2}
    assert ccdproof.check_text(theorem(BOUNDED), **quick).ok
    results = ccdproof.check_text(theorem(BOUNDED), strict=True, **quick)
    assert (results.ok, results["t"].ok, results["t"].verdict) == (False, False, "bounded")
    paths = (write(theorem(TRUE)), write(DEFINITIONS, "shared.ccd"))
    assert ccdproof.check_file(*paths).ok
    results = ccdproof.check_file(*paths, strict=True)
    assert (results.ok, results["t"].ok, "shared.ccd: nothing to check" in repr(results)) == (False, True, True)
    assert not ccdproof.check_text("", strict=True)
    n = claims.integer("n")
    row = claims.total(claims.range_of(0, n + 1).each(lambda k: claims.binomial(n, k)))
    result = ccdproof.check_claim(row == 2**n, assume=n >= 0, strict=True, **quick)
    assert (result.verdict, result.ok) == ("bounded", False)


@pytest.mark.parametrize(
    ("setting", "outcomes"),
    [
        ("[tool.pytest]\nccd_strict = true", {"passed": 1, "failed": 2}),
        ('[tool.pytest.ini_options]\nccd_strict = "true"', {"passed": 1, "failed": 2}),
        ("[tool.pytest.ini_options]\nccd_strict = false", {"passed": 2}),
        ('[tool.pytest]\nccd_strict = "perhaps"', {"errors": 3}),
    ],
)
def test_strict_in_pytest(pytester, setting, outcomes):
    pytester.makepyprojecttoml(f"{setting}\nccd_bound = 2\nccd_timeout = 2")
    pytester.makefile(".ccd", true=theorem(TRUE), bounded=theorem(BOUNDED), shared=DEFINITIONS)
    pytester.runpytest_subprocess().assert_outcomes(**outcomes)
