"""Reading `.ccd` files and tables of rates: what is accepted, and how the rest is refused."""

import contextlib
import re
from fractions import Fraction

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ccdproof import InputError, evaluate
from ccdproof.semantics.load import load, load_text

MODEL = 'component válvula, b = 0.5\n\ttheorem t "café" { show P(válvula and not b) <= 1 - 3 * 0.25 }\n'


@pytest.mark.parametrize(
    "data",
    [
        MODEL.encode("utf-8-sig"),
        MODEL.encode("utf-16"),
        MODEL.encode("utf-16-be"),
        MODEL.encode("cp1252"),
        MODEL.replace("\n", "\r\n").encode(),
        MODEL.replace("\n", "\r").encode(),
        MODEL.replace("á", "a\u0301", 1).replace(" ", "\u00a0").encode(),
        MODEL.replace('"café"', "“café”").encode("cp1252"),
        MODEL.replace("and", "∧").replace("not", "¬").replace("<=", "≤").replace("-", "−").replace("*", "×").encode(),
    ],
)
def test_files_as_people_save_them(write, data):
    (theorem,), (plain,) = load([write(data)]).theorems, load_text(MODEL).theorems
    assert (theorem.title, theorem.claim, theorem.place.line) == ("café", plain.claim, 2)


@pytest.mark.parametrize(
    ("text", "culprit", "message"),
    [
        ("component a = 0,5", ",5", "decimal comma; write 0.5"),
        ("component a in [0,1, 0,2]", ",1,", "decimal comma"),
        ("measure m = max(0,05)", ",05", "decimal comma"),
        ("component a = exponential(0,5, 3)", ",5", "decimal comma"),
        ("component a, b let c = a & b", "&", "write 'and'"),
        ("component a, b let c = a | b", "|", "write 'or'"),
        ("measure m = 2^3", "^", "'**'"),
        ("param q measure m = q²", "²", "'**'"),
        ("theorem t { show 1 = 1 }", "=", "write '=='"),
        ("theorem t { given a: event show a == a }", "a ==", "<=>"),
        ("theorem t { given a: event show a }", "a }", "must be a claim"),
        ("theorem t { given a: evnt show 1 == 1 }", "evnt", "did you mean 'event'"),
        ("theorem t { given a: [integer] show 1 == 1 }", "[integer", "a given list holds"),
        ("theorm t { }", "theorm", "did you mean 'theorem'"),
        ("component pump measure m = P(pmup)", "pmup", "did you mean 'pump'"),
        ("component pump measure m = pump + 1", "pump +", "write P(...)"),
        ("let f(x) = x + y", "y", "unknown name 'y'"),
        ("let f(x) = f(x + 1)", "f(x +", "not recursive"),
        ("let f(x) = x measure m = f(1, 2)", "f(1", "takes 1 argument, not 2"),
        ("param p measure m = min(if p > 0 then [] else [1])", "min", "there may be none"),
        ("param p in [exp(1), exp(1) - 1e-60]", "exp", "too close to tell"),
        ("let show = 1", "show", "keyword"),
        ("component a = 1.5", "1.5", "is 1.5, outside [0, 1]"),
        ("component a in [-0.1, 0.5]", "-0.1", "outside [0, 1]"),
        ("param p in [2, 1]", "2", "range is empty"),
        ("component a component  a", "a$", "already defined, at model.ccd:1:11"),
        ("param r = -1 component a = exponential(r, 1)", "r,", "negative rate"),
        ("param z = 0 measure m = 1 / z", "/", "division by zero"),
        ("component v { ok = 0.5, bad = 0.4 }", "v", "sum to 0.9"),
        ("component v { ok = rest, x = 0.6, y = 0.6 }", "v", "sum to 1.2"),
        ("component a, b diagram d over a, b { yes -> x }", "yes", "1 choices, but the diagram has 2 boxes"),
        ("component a diagram d over a { yse -> x }", "yse", "did you mean 'yes'"),
        ("component a, b diagram d over a { when b -> x }", "b ->", "only of its diagram's boxes"),
        ('import "missing.ccd"', '"', "no such file"),
        ('import "model.ccd"', '"', "import cycle: model.ccd -> model.ccd"),
        ('import "ccdproof:indexes"', '"', "did you mean 'ccdproof:indices'"),
        ("measure m = 9**9**9**9", "9**9**9$", "100,000 digits"),
        ("param n = 9 theorem t { show n**n**n**n > 0 }", "**n**n >", "100,000 digits"),
        ("measure m = 1e999999999999999999999", "1e", "too large"),
        ("measure m = __import__(1)", "__import__", "unknown name"),
    ],
)
def test_errors_are_located_and_name_their_cause(write, cli, text, culprit, message):
    ran = cli("check", write(text))
    column = (text + "$").index(culprit) + 1
    head, line, marker = ran.err.splitlines()[:3]
    assert (ran.status, ran.out) == (2, "")
    assert head.startswith(f"model.ccd:1:{column}: ")
    assert message in head
    assert (line, marker) == (f"  {text}", f"  {'^':>{column}}")


@pytest.mark.parametrize(
    "text",
    [
        "measure m = " + "(" * 100_000,
        "measure m = " + "-" * 100_000,
        "let a0 = [1]\n" + "".join(f"let a{i + 1} = [a{i}, a{i}]\n" for i in range(99)),
        f"let L = [{'1, ' * 200}] measure m = sum(1 for a in L for b in L for c in L for d in L)",
        "let f0(x) = x\n" + "".join(f"let f{i + 1}(x) = f{i}(x)\n" for i in range(3000)) + "measure m = f3000(1)",
        "let n0 = 10\n" + "".join(f"let n{i + 1} = n{i} * n{i}\n" for i in range(99)),
    ],
    ids=["brackets", "signs", "lists", "comprehension", "calls", "squares"],
)
def test_input_past_a_limit_is_refused(text):
    with pytest.raises(InputError, match="the limit is"):
        load_text(text)


def test_long_chains_are_within_the_limits(write):
    chain = "".join(f"component c{i} = 1e-6 let g{i + 1} = g{i} or c{i}\n" for i in range(3000))
    branches = "".join(f"if n == {i} then {2 * i} else " for i in range(2000))
    text = (
        f"let g0 = never param n = 1999\n{chain}measure m = P(g3000) measure k = {branches}0 + {'(' * 400}0{')' * 400}"
    )
    values = evaluate(write(text))
    assert values["m"].lower <= 1 - (1 - Fraction(1, 10**6)) ** 3000 <= values["m"].upper
    assert values["k"].value == 3998


def test_a_function_keeps_the_meanings_that_it_was_defined_with(write):
    text = "let f(x) = sum(x, 1) let sum = 10 param fails = 2"
    assert evaluate(write(f"{text} measure m = f(sum) * fails"))["m"].value == 22


def test_imports_share_components_and_leave_theorems_behind(write):
    write("component power = 0.5 theorem wrong { show 1 == 2 }", "lib/base.ccd")
    write('import "base.ccd" let left = power', "lib/left.ccd")
    name = write('import "lib/left.ccd" import "lib/base.ccd" measure m = P(left and power)')
    assert load([name]).theorems == []
    assert evaluate(name)["m"].value == Fraction(1, 2)


def test_each_instance_has_its_own_components(write):
    text = """subsystem Pump(p) { component motor, seal = p fails series(motor, seal) }
              subsystem Train { instance x, y = Pump(0.5) fails parallel(x, y) }
              instance a, b = Train
              measure both = P(a and b) measure part = P(a.x.motor and a.x)"""
    values = evaluate(write(text), settings={"b.y.seal": 1})
    assert (values["both"].value, values["part"].value) == (Fraction(3, 4) ** 3, Fraction(1, 2))


TOKENS = """theorem given assume show expect let param component diagram measure subsystem instance fails over
    when otherwise rest if then else and or not for in yes no skip event number choice P all any sum prod min len
    box atleast exp dot independent disjoint always
    a b F f x a.b 0 1 0.5 1e9 ( ) [ ] { } , : = == < + - * / ** => <=> -> | "t" `"""
PROGRAM = re.findall(
    r"[\w.]+|[=<>*-]+|\S",
    """param x in [0, 1] component a, b = x / 2 component v { ok = rest, bad = 0.1 }
    let f(y) = [not e for e in y]
    subsystem S(p) { component c = p fails c } instance s = S(0.5) measure m = P(a | b) + min(x, 2)**2
    diagram d over a, v { yes ok -> p when a -> q otherwise -> r }
    theorem t { given F: [[event]] given c: choice assume independent(F, a)
      show all(P(box(c, any(f(L)))) <= 1 for L in F)
      and (if c == yes then a else b) => atleast(len(F), F) }""",
)


@settings(max_examples=800)
@given(
    st.lists(
        st.tuples(st.integers(0, len(PROGRAM) - 1), st.integers(0, 2), st.sampled_from(TOKENS.split())), max_size=3
    )
)
def test_fuzzed_programs_load_or_get_a_located_error(edits):
    tokens = list(PROGRAM)
    for position, kind, token in edits:
        tokens[position] = ["", token, f"{token} {tokens[position]}"][kind]
    try:
        load_text(" ".join(tokens))
    except InputError as error:
        assert error.line == 1


OPERATORS = st.sampled_from(["and", "or", "=>", "<=>", "==", "<", "+", "/", "**"])
CALLED = st.sampled_from(["P", "all", "any", "sum", "min", "len", "box", "atleast", "dot", "disjoint", "exp", "not"])
EXPRESSIONS = st.recursive(
    st.sampled_from(["a", "F", "G", "x", "c", "yes", "0", "2", "[]", "never", "x < 1"]),
    lambda inner: st.one_of(
        st.builds("({} {} {})".format, inner, OPERATORS, inner),
        st.builds("{}({})".format, CALLED, st.lists(inner, max_size=3).map(", ".join)),
        st.builds("[{}, {}]".format, inner, inner),
        st.builds("[{} for a in {} for x in {}]".format, inner, inner, inner),
        st.builds("(if {} then {} else {})".format, inner, inner, inner),
    ),
    max_leaves=6,
)


@settings(max_examples=500)
@given(EXPRESSIONS)
def test_fuzzed_expressions_are_typed_or_get_a_located_error(expression):
    givens = "given a: event given F: [event] given G: [[event]] given x: number given c: choice"
    try:
        load_text(f"theorem t {{ {givens} let e = {expression} show 1 == 1 }}")
    except InputError as error:
        assert error.line == 1


@settings(max_examples=300)
@given(st.binary(max_size=40))
def test_fuzzed_bytes_never_crash_the_reader(tmp_path_factory, data):
    path = tmp_path_factory.getbasetemp() / "fuzz.ccd"
    path.write_bytes(data)
    with contextlib.suppress(InputError):
        assert not load([str(path)]).theorems
