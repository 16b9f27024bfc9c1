"""What is put to Z3 means what the terms do, and an answer is remembered only for its own question."""

from fractions import Fraction

import pytest
from meaning import World, claim, event, numeric

from ccdproof.core import build
from ccdproof.core.errors import InternalError
from ccdproof.core.terms import CLAIM, FALSE, ONE, TRUE, ZERO, Op, number, variable
from ccdproof.smt import session
from ccdproof.smt.session import OutOfTime, Session, Turn
from ccdproof.smt.smtlib import Reply, Status, Strategy, body_of, script

X, Y = map(numeric, "xy")


@pytest.mark.parametrize(
    ("text", "logic", "is_linear", "asserted"),
    [
        ("x < -0.5 or not x + 3 == -y", "LRA", True, "(or (< v0 (/ (- 1.0) 2.0)) (not (= (+ v0 3.0) (- v1))))"),
        ("2 * x <= 0", "NRA", True, "(<= (* 2.0 v0) 0.0)"),
        ("2 * x <= x * y", "NRA", False, "(<= (* 2.0 v0) (* v0 v1))"),
        ("x**3 < x**0", "NRA", False, "(< (* v0 v0 v0) 1.0)"),
        ("x**4 < x**1", "NRA", False, "(< (* (* v0 v0) (* v0 v0)) v0)"),
    ],
)
def test_the_text_of_a_claim(text, logic, is_linear, asserted):
    written = script([claim(text)])
    declared = [f"(declare-fun v{index} () Real)" for index in range(len(written.variables))]
    assert written.text.splitlines() == [f"(set-logic QF_{logic})", *declared, f"(assert {asserted})", "(check-sat)"]
    assert written.is_linear is is_linear


def test_events_and_opaque_terms_are_variables():
    written = script([event("a"), TRUE])
    assert written.text.startswith("(set-logic QF_UF)")
    assert body_of(written.text) == "(declare-fun v0 () Bool)\n(assert v0)\n(assert true)\n"
    hidden = script([claim("x * y < x")], [numeric("x * y")])
    assert (hidden.variables, hidden.is_linear) == ((numeric("x * y"), X), True)
    assert "(assert (< v0 v1))" in hidden.text


def test_only_long_shared_terms_get_a_name():
    long, other = numeric("x + 100000 * y"), numeric("y + 100000 * x")
    assert "let" not in script([build.lt(long, other), claim("(x + y) * (x + y) < 1")]).text
    assert script([build.lt(long, other), build.lt(other, long)]).text.splitlines()[3:-1] == [
        "(assert",
        "(let ((t0 (+ v0 (* 100000.0 v1))))",
        "(let ((t1 (+ v1 (* 100000.0 v0))))",
        "(and true (< t0 t1) (< t1 t0))",
        ")))",
    ]


@pytest.mark.parametrize("text", ["x**y", "x**0.5", "x**-1"])
def test_only_a_natural_power_is_written(text):
    with pytest.raises(InternalError):
        script([claim(f"{text} < 1")])


def test_a_model_from_z3_satisfies_the_question():
    flag, other = variable("flag", CLAIM), variable("other", CLAIM)
    asking = Session(60)
    for strategy in Strategy:
        assertions = [claim(f"3 * x == -{strategy.value} and y * x == x * x * 6"), flag, build.negate(other)]
        answer = asking.ask(assertions, Turn(strategy=strategy, wants_model=True))
        assert all(map(World({name.value: value.value for name, value in answer.values.items()}), assertions))
    root = asking.ask([claim("x * x == 2 and x > 0")], Turn(wants_model=True)).values[X]
    low, high, *_, coefficients = root.value
    assert root.op is Op.ENCLOSED and low * low < 2 < high * high and high - low < Fraction(1, 10**70)
    assert coefficients in ((-2, 0, 1), (2, 0, -1))
    assert asking.ask([claim("x * x < 0")], Turn(wants_model=True))[:2] == (Status.UNSAT, {})
    assert Session(60).ask([claim("x * x < -17")], Turn()).status is Status.UNSAT


@pytest.fixture
def solver(monkeypatch):
    """Gives `reply` to each question, and lists those in `asked`."""

    class Solver:
        reply = Reply(Status.UNKNOWN, {}, 0)

        def __init__(self):
            self.asked = []

        def __call__(self, question):
            self.asked.append(question)
            return self.reply

    monkeypatch.setattr(session, "_known", {})
    monkeypatch.setattr(session, "_exchange", found := Solver())
    return found


def test_a_question_left_open_is_put_again_only_with_more_time_or_another_strategy(solver):
    asking = Session(60)
    for turn in (Turn(seconds=0.5), Turn(seconds=0.5), Turn(seconds=2), Turn(seconds=1, strategy=Strategy.SIMPLEX)):
        assert asking.ask([claim("x * x < y")], turn._replace(shows="it")).status is Status.UNKNOWN
    assert [(q.seconds, q.strategy.name) for q in solver.asked] == [(0.5, "NLSAT"), (2, "NLSAT"), (1, "SIMPLEX")]
    assert not asking.evidence


@pytest.mark.parametrize("status", [Status.SAT, Status.UNSAT])
def test_an_answer_is_remembered_and_only_unsat_is_evidence(solver, status):
    solver.reply = Reply(status, {"v0": Fraction(1)}, 0)
    first, second = Session(60), Session(60)
    answer = first.ask([claim("x < y")], Turn())
    assert answer == second.ask([claim("y < z")], Turn("it")) == (status, {}, answer.text)
    assert len(solver.asked) == 1
    assert (first.evidence, second.evidence) == ({}, {answer.text: ("it", status)} if status is Status.UNSAT else {})


def test_models_come_from_a_context_of_the_sessions_own(solver):
    solver.reply = Reply(Status.SAT, {"v0": Fraction(1)}, 0)
    flag = variable("flag", CLAIM)
    for asking in (Session(60), Session(60)):
        for _ in range(2):
            values = asking.ask([claim("x < y"), flag], Turn(wants_model=True)).values
            assert values == {X: ONE, Y: ZERO, flag: FALSE}
    shared, first, second = solver.asked
    assert (shared.context, shared.seconds) == (0, 0.25)
    assert len({0, first.context, second.context}) == 3


def test_no_question_is_put_after_the_deadline(solver, monkeypatch):
    monkeypatch.setattr(session.time, "monotonic", lambda: 100.0)
    assert Session(0.5).time_left() == 0.5
    with pytest.raises(OutOfTime):
        Session(0).ask([build.lt(X, number(2))], Turn())


def test_a_long_question_is_not_remembered_for_other_sessions(solver, monkeypatch):
    monkeypatch.setattr(session, "_LONGEST_REMEMBERED", 10)
    solver.reply = Reply(Status.UNSAT, {}, 0)
    for _ in range(2):
        Session(60).ask([claim("x < x")], Turn())
    assert len(solver.asked) == 2


def test_the_death_of_z3_decides_nothing_and_it_is_started_again(monkeypatch):
    monkeypatch.setattr(session, "_known", {})
    with session.starting_z3():
        pass
    session._servers[0].kill()
    statuses = [Session(60).ask([claim("x < x")], Turn()).status for _ in range(2)]
    assert statuses == [Status.UNKNOWN, Status.UNSAT]
